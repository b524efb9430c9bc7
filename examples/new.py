"""Fares on the island ferry, in pence."""

ADULT = 480
BICYCLE = 100


def fare(age):
    if age < 5:
        return 0
    if age < 16:
        return ADULT // 2
    return ADULT


def total(ages, bicycles):
    if not ages:
        return 0
    return sum(map(fare, ages)) + bicycles * BICYCLE


def receipt(pence):
    pounds, rest = divmod(pence, 100)
    return f"£{pounds}.{rest:02}"
