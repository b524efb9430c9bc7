"""The rule for `intact`, written from the manual with no thought of speed."""

import itertools


def intact_words(partner, length_a, length_b):
    """`partner` has the position in the reference of each matched position of the output."""
    reference = set(range(length_b))
    passages = passages_of(partner)
    return reference - lost(partner, length_a, length_b) - after_breaks(passages) - after_interruptions(passages)


def passages_of(partner):
    """Each passage, as its matches (i, j)."""
    rank = {j: rank for rank, j in enumerate(sorted(partner.values()))}
    passages = []
    for i, j in sorted(partner.items()):
        if not passages or rank[passages[-1][-1][1]] + 1 != rank[j]:
            passages.append([])
        passages[-1].append((i, j))
    return passages


def lost(partner, length_a, length_b):
    in_output = {j: i for i, j in partner.items()}
    unmatched_output = set(range(length_a)) - set(partner)
    words = set()
    for is_matched, group in itertools.groupby(range(length_b), lambda j: j in in_output):
        run = list(group)
        if is_matched:
            continue
        places = set()
        if run[0] - 1 in in_output:
            places.add(in_output[run[0] - 1] + 1)
        if run[-1] + 1 in in_output:
            places.add(in_output[run[-1] + 1] - 1)
        is_typo = len(run) <= 2 and places & unmatched_output
        if not is_typo:
            words.update(run)
    return words


def after_breaks(passages):
    starts = sorted(passage[0][1] for passage in passages)
    return {j for start in starts[1:] for j in range(start, start + 30)}


def after_interruptions(passages):
    words = set()
    for passage in passages:
        for (i, j), (next_i, next_j) in itertools.pairwise(passage):
            more = (next_i - i) - (next_j - j)
            if more >= 3:
                words.update(range(next_j, next_j + min(more, 30)))
    return words
