"""The rule by which passages are matched, written from the manual with no thought of speed."""

import itertools

REACH = 100


def windows_of(words, width):
    return [tuple(words[start : start + width]) for start in range(len(words) - width + 1)]


def runs_of(in_a, in_b):
    """Each run, as the positions (i, j) of its seeds."""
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


def chains_of(runs):
    """Each chain, as the numbers of its runs. Those with the most seeds come first."""

    def seeds(chain):
        return sum(len(runs[number]) for number in chain)

    best, worth = {}, {}
    for number in reversed(range(len(runs))):
        gains = {None: 0}
        for later in range(number + 1, len(runs))[:REACH]:
            (i, j), (next_i, next_j) = runs[number][-1], runs[later][0]
            if 0 < next_i - i <= REACH and j < next_j:
                gains[later] = worth[later] - min(abs((next_i - i) - (next_j - j)) // 4, 25)
        follower = max(gains, key=gains.get)
        best[number], worth[number] = [number, *best.get(follower, [])], len(runs[number]) + gains[follower]
    chains, used = [], set()
    for number in sorted(range(len(runs)), key=lambda number: -worth[number]):
        if chain := [each for each in best[number] if each not in used]:
            chains.append(chain)
            used.update(chain)
    return sorted(chains, key=lambda chain: (-seeds(chain), chain[0]))


def matching(a, b, ngram):
    """The partner in `b` of each matched position of `a`."""
    width = max(min(ngram, len(b)), 1)
    in_a, in_b = windows_of(a, width), windows_of(b, width)
    partner, taken = {}, set()

    def fits(i, j):
        return 0 <= i < len(a) and 0 <= j < len(b) and i not in partner and j not in taken and a[i] == b[j]

    def extend(i, j, step=1):
        while fits(i, j):
            partner[i] = j
            taken.add(j)
            i, j = i + step, j + step
        return i, j

    def take(chain):
        seeds = [seed for number in chain for seed in runs[number]]
        if 2 * sum(j in taken for _, j in seeds) > len(seeds):
            repeated.update(range(seeds[0][0], seeds[-1][0] + width))
            return
        for i, j in seeds:
            if all(fits(i + k, j + k) and i + k not in repeated for k in range(width)):
                extend(i, j)
        for first, second in itertools.pairwise(chain):
            (i, j), (next_i, next_j) = runs[first][-1], runs[second][0]
            are_matched = (partner.get(i), partner.get(next_i)) == (j, next_j)
            if are_matched and second == first + 1 and next_i - i == next_j - j:
                for k in range(next_i - i):
                    extend(i + k, j + k)

    runs, repeated = runs_of(in_a, in_b), set()
    for _, chains in itertools.groupby(chains_of(runs), lambda chain: sum(len(runs[it]) for it in chain) < width):
        for chain in chains:
            take(chain)
        for i, j in sorted(partner.items(), reverse=True):
            extend(i - 1, j - 1, -1)

    stretches = []
    for i in sorted(partner):
        if partner.get(i - 1) != partner[i] - 1:
            stretches.append([])
        stretches[-1].append(i)
    for stretch in (stretch for stretch in stretches if len(stretch) <= 2 * (width - 1)):
        before = partner.get(max((i for i in partner if i < stretch[0]), default=None), -1)
        after = partner.get(min((i for i in partner if i > stretch[-1]), default=None), len(b))
        place = range(before + 1, after)
        if len(place) >= len(stretch) and taken.isdisjoint(place):
            taken.difference_update([partner.pop(i) for i in stretch])

    pairs = [(-1, -1), *sorted(partner.items()), (len(a), len(b))]
    rank = {j: rank for rank, j in enumerate(sorted(j for _, j in pairs))}
    for (i, j), (stop_a, stop_b) in itertools.pairwise(pairs):
        if rank[stop_b] != rank[j] + 1:
            continue
        i, j = i + 1, j + 1
        while equal := [
            (max(p - i, q - j), q, p)
            for p in range(i, stop_a - width + 1)
            for q in range(j, stop_b - width + 1)
            if in_a[p] == in_b[q]
        ]:
            _, q, p = min(equal)
            i, j = extend(p, q)
    return partner
