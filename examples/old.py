"""Fares on the island ferry, in pence."""

ADULT = 450
BICYCLE = 100


def receipt(pence):
    pounds, rest = divmod(pence, 100)
    return f"£{pounds}.{rest:02}"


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
