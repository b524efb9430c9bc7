"""The rule for `intact`, written from the manual with no thought of speed."""

import itertools

# These numbers are part of the rule in docs/rules.md.
MOST_WORDS_IN_A_TYPO = 2
LEAST_WORDS_IN_AN_INTERRUPTION = 3
MOST_SPOILT_WORDS = 30


def intact_words(partner, length_a, length_b):
    """Returns the reference's intact positions. `partner` maps the output's matched positions to the reference's."""
    reference = set(range(length_b))
    passages = passages_of(partner)
    return reference - lost(partner, length_a, length_b) - after_breaks(passages) - after_interruptions(passages)


def passages_of(partner):
    """Returns each passage as a list of its matches (i, j)."""
    rank = {j: rank for rank, j in enumerate(sorted(partner.values()))}
    passages = []
    previous_j = None
    for i, j in sorted(partner.items()):
        if previous_j is None or rank[j] != rank[previous_j] + 1:
            passages.append([])
        passages[-1].append((i, j))
        previous_j = j
    return passages


def lost(partner, length_a, length_b):
    """Returns the unmatched positions of the reference that are not typos."""
    in_output = {j: i for i, j in partner.items()}
    unmatched_output = set(range(length_a)) - set(partner)
    words = set()
    for is_matched, group in itertools.groupby(range(length_b), lambda j: j in in_output):
        run = list(group)
        if is_matched:
            continue
        # A typo has a stand-in: an unmatched word of the output beside the partner of one of the run's neighbours.
        places = set()
        if run[0] - 1 in in_output:
            places.add(in_output[run[0] - 1] + 1)
        if run[-1] + 1 in in_output:
            places.add(in_output[run[-1] + 1] - 1)
        has_stand_in = not places.isdisjoint(unmatched_output)
        is_typo = len(run) <= MOST_WORDS_IN_A_TYPO and has_stand_in
        if not is_typo:
            words.update(run)
    return words


def after_breaks(passages):
    starts = sorted(passage[0][1] for passage in passages)
    words = set()
    for start in starts[1:]:
        words.update(range(start, start + MOST_SPOILT_WORDS))
    return words


def after_interruptions(passages):
    words = set()
    for passage in passages:
        for (i, j), (next_i, next_j) in itertools.pairwise(passage):
            extra_words = (next_i - i) - (next_j - j)
            if extra_words >= LEAST_WORDS_IN_AN_INTERRUPTION:
                words.update(range(next_j, next_j + min(extra_words, MOST_SPOILT_WORDS)))
    return words
