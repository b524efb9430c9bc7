"""The rule by which passages are matched, written from the manual with no thought of speed.

The steps have the numbers that docs/rules.md gives them. `i` is a position in the output `a`, and `j` is a position in
the reference `b`.
"""

import itertools

# These numbers are part of the rule, in step 2.
MOST_WORDS_TO_A_FOLLOWER = 100
DIFFERENCE_THAT_COSTS_ONE = 4
MOST_COST_OF_A_GAP = 25


def windows_of(words, width):
    return [tuple(words[start : start + width]) for start in range(len(words) - width + 1)]


def runs_of(in_a, in_b):
    """Returns each run as the positions (i, j) of its seeds. This is step 1."""
    places = {}
    for j, window in enumerate(in_b):
        places.setdefault(window, []).append(j)
    runs = []
    for i, window in enumerate(in_a):
        if len(places.get(window, ())) == 1:
            j = places[window][0]
            if not runs or runs[-1][-1] != (i - 1, j - 1):
                runs.append([])
            runs[-1].append((i, j))
    return runs


def count_seeds(chain, runs):
    return sum(len(runs[number]) for number in chain)


def best_chains(runs):
    """Returns the chain of greatest worth that starts with each run, and each such chain's worth. This is step 2."""
    best = {}
    worth = {}
    for number in reversed(range(len(runs))):
        i, j = runs[number][-1]
        gains = {None: 0}  # The follower None ends the chain.
        # Each run starts at a word of its own, so runs beyond these are out of reach.
        for later in range(number + 1, len(runs))[:MOST_WORDS_TO_A_FOLLOWER]:
            next_i, next_j = runs[later][0]
            if 0 < next_i - i <= MOST_WORDS_TO_A_FOLLOWER and j < next_j:
                difference = abs((next_i - i) - (next_j - j))
                cost = min(difference // DIFFERENCE_THAT_COSTS_ONE, MOST_COST_OF_A_GAP)
                gains[later] = worth[later] - cost
        follower = max(gains, key=gains.get)
        best[number] = [number, *best.get(follower, [])]
        worth[number] = len(runs[number]) + gains[follower]
    return best, worth


def chains_of(runs):
    """Returns each chain as the numbers of its runs. The chains with the most seeds come first. This is step 3."""
    best, worth = best_chains(runs)
    chains = []
    claimed = set()
    for first in sorted(range(len(runs)), key=lambda number: -worth[number]):
        chain = [number for number in best[first] if number not in claimed]
        if chain:
            chains.append(chain)
            claimed.update(chain)
    return sorted(chains, key=lambda chain: (-count_seeds(chain, runs), chain[0]))


class Matcher:
    """A matcher holds the matches so far, and has a method for each step that changes them."""

    def __init__(self, a, b, width):
        self.a = a
        self.b = b
        self.width = width
        self.in_a = windows_of(a, width)
        self.in_b = windows_of(b, width)
        self.runs = runs_of(self.in_a, self.in_b)
        self.partner = {}  # This maps each matched position of `a` to its position in `b`.
        self.taken = set()  # These are the matched positions of `b`.
        self.repeated = set()  # These are the positions of `a` that lie in a skipped repetition.

    def fits(self, i, j):
        """Returns whether the words at `i` and `j` exist, are free and are equal."""
        if not (0 <= i < len(self.a) and 0 <= j < len(self.b)):
            return False
        return i not in self.partner and j not in self.taken and self.a[i] == self.b[j]

    def extend(self, i, j, step=1):
        """Matches words from `i` and `j` on while they fit, and returns the first positions that do not fit."""
        while self.fits(i, j):
            self.partner[i] = j
            self.taken.add(j)
            i += step
            j += step
        return i, j

    def take(self, chain):
        """Matches `chain`, unless it is a repetition. This is step 4."""
        seeds = [seed for number in chain for seed in self.runs[number]]
        taken_seeds = sum(j in self.taken for _, j in seeds)
        is_repetition = 2 * taken_seeds > len(seeds)
        if is_repetition:
            self.repeated.update(range(seeds[0][0], seeds[-1][0] + self.width))
            return
        for i, j in seeds:
            if all(self.fits(i + k, j + k) and i + k not in self.repeated for k in range(self.width)):
                self.extend(i, j)
        for first, second in itertools.pairwise(chain):
            i, j = self.runs[first][-1]
            next_i, next_j = self.runs[second][0]
            are_matched = self.partner.get(i) == j and self.partner.get(next_i) == next_j
            gap_has_no_seed = second == first + 1
            if are_matched and gap_has_no_seed and next_i - i == next_j - j:
                for k in range(next_i - i):
                    self.extend(i + k, j + k)

    def extend_backwards(self):
        """Extends all matches backwards, from the end of the output to its start. This is step 5."""
        for i, j in sorted(self.partner.items(), reverse=True):
            self.extend(i - 1, j - 1, step=-1)

    def stretches(self):
        """Returns the matched positions of `a`, in groups that are consecutive in both texts."""
        stretches = []
        for i in sorted(self.partner):
            if self.partner.get(i - 1) != self.partner[i] - 1:
                stretches.append([])
            stretches[-1].append(i)
        return stretches

    def unmatch_coincidences(self):
        """Unmatches each short stretch for which there is room between its neighbours' partners. This is step 6."""
        longest_coincidence = 2 * (self.width - 1)
        for stretch in self.stretches():
            if len(stretch) > longest_coincidence:
                continue
            earlier = [i for i in self.partner if i < stretch[0]]
            later = [i for i in self.partner if i > stretch[-1]]
            start = self.partner[max(earlier)] + 1 if earlier else 0
            stop = self.partner[min(later)] if later else len(self.b)
            room = range(start, stop)
            if len(room) >= len(stretch) and self.taken.isdisjoint(room):
                for i in stretch:
                    j = self.partner.pop(i)
                    self.taken.discard(j)

    def fill_gaps(self):
        """Fills each gap between two matches that are neighbours in both texts. This is step 7."""
        # A match before the start and a match after the end make the outer gaps like the others.
        pairs = [(-1, -1), *sorted(self.partner.items()), (len(self.a), len(self.b))]
        rank = {j: rank for rank, j in enumerate(sorted(j for _, j in pairs))}
        for (i, j), (stop_a, stop_b) in itertools.pairwise(pairs):
            if rank[stop_b] == rank[j] + 1:
                self.fill_gap(i + 1, j + 1, stop_a, stop_b)

    def fill_gap(self, i, j, stop_a, stop_b):
        while True:
            equal_windows = []
            for start_a in range(i, stop_a - self.width + 1):
                for start_b in range(j, stop_b - self.width + 1):
                    if self.in_a[start_a] == self.in_b[start_b]:
                        words_read = max(start_a - i, start_b - j)
                        equal_windows.append((words_read, start_b, start_a))
            if not equal_windows:
                return
            _, start_b, start_a = min(equal_windows)
            i, j = self.extend(start_a, start_b)


def matching(a, b, ngram):
    """Returns the partner in `b` of each matched position of `a`."""
    width = max(min(ngram, len(b)), 1)
    matcher = Matcher(a, b, width)
    chains = chains_of(matcher.runs)
    long_chains = [chain for chain in chains if count_seeds(chain, matcher.runs) >= width]
    short_chains = [chain for chain in chains if count_seeds(chain, matcher.runs) < width]
    for group in (long_chains, short_chains):
        for chain in group:
            matcher.take(chain)
        if group:
            matcher.extend_backwards()
    matcher.unmatch_coincidences()
    matcher.fill_gaps()
    return matcher.partner
