"""The order of the documents in the table, and which of them deserve room for their texts.

Both go by words and not by shares, since a page of five words can score 0% and yet hardly count.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from .study import Study


def cost(study: Study, document: str) -> int:
    """The words that are not intact, summed over the outputs."""
    return sum(counts.spoilt for counts in study.counts(document))


def worst_first(study: Study) -> list[str]:
    return sorted(study.corpus.documents, key=lambda document: -cost(study, document))


def most_telling_first(study: Study, documents: Sequence[str]) -> list[str]:
    """By turns, a document that costs the most words and one that tells the outputs apart. The faultless come last."""
    # An empty output costs every word, but has nothing to show.
    visible_costs = {
        document: sum(counts.spoilt for counts in study.counts(document) if counts.length_a) for document in documents
    }
    # Each output has its turn, or else the worst of them would choose all the documents.
    falling_behind = _by_turns(map(_largest_first, _lags(study, documents)))
    telling = _by_turns([_largest_first(visible_costs), falling_behind])
    return list(dict.fromkeys([*telling, *documents]))


def _lags(study: Study, documents: Sequence[str]) -> list[dict[str, int]]:
    """For each output and document, how many fewer words it has intact than the output that does best there."""
    most = {document: max(counts.intact for counts in study.counts(document)) for document in documents}
    return [{name: most[name] - output.counts[name].intact for name in documents} for output in study.outputs]


def _largest_first(amounts: dict[str, int]) -> list[str]:
    return sorted((document for document in amounts if amounts[document]), key=lambda document: -amounts[document])


def _by_turns(queues: Iterable[Iterable[str]]) -> Iterator[str]:
    for turn in itertools.zip_longest(*queues):
        yield from (document for document in turn if document is not None)
