"""The order of the documents in the table, and which of them deserve room for their texts.

Both choices go by words and not by shares, since a page of five words can score 0% and yet hardly count.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from .study import Study


def cost(study: Study, document: str) -> int:
    """Returns how many words of `document` are not intact, summed over the outputs."""
    return sum(counts.spoilt for counts in study.counts(document))


def worst_first(study: Study) -> list[str]:
    return sorted(study.corpus.documents, key=lambda document: cost(study, document), reverse=True)


def most_telling_first(study: Study, documents: Sequence[str]) -> list[str]:
    """Takes by turns a document that costs the most words, and a document that tells the outputs apart.

    The `documents` that do neither come last, in their own order.
    """
    costliest = _largest_first({document: _visible_cost(study, document) for document in documents})
    # Each output has its turn, or else the worst output would choose all the documents.
    queues_of_outputs = [_largest_first(lags) for lags in _lags(study, documents)]
    telling_apart = _by_turns(queues_of_outputs)
    telling = _by_turns([costliest, telling_apart])
    # A document keeps only its first place.
    return list(dict.fromkeys([*telling, *documents]))


def _visible_cost(study: Study, document: str) -> int:
    """Returns the `cost` without the outputs that are empty, which cost every word but have nothing to show."""
    return sum(counts.spoilt for counts in study.counts(document) if counts.length_a > 0)


def _lags(study: Study, documents: Sequence[str]) -> list[dict[str, int]]:
    """Returns for each output and document how many fewer words are intact than in the best output there."""
    most_intact = {}
    for document in documents:
        most_intact[document] = max(counts.intact for counts in study.counts(document))
    lags_by_output = []
    for output in study.outputs:
        lags = {document: most_intact[document] - output.counts[document].intact for document in documents}
        lags_by_output.append(lags)
    return lags_by_output


def _largest_first(amounts: dict[str, int]) -> list[str]:
    """Returns the documents whose amount is above 0, with the largest amount first."""
    documents = [document for document, amount in amounts.items() if amount > 0]
    return sorted(documents, key=lambda document: amounts[document], reverse=True)


def _by_turns(queues: Iterable[Iterable[str]]) -> Iterator[str]:
    """Yields the first document of each queue, then the second of each, and so on until all queues are empty."""
    for turn in itertools.zip_longest(*queues):
        for document in turn:
            if document is not None:
                yield document
