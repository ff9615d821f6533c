"""What all importers say of parts that are out of service."""

OUT_OF_SERVICE = "Out of service, and left out: {}."
_IF_THEY_ARE_TIES = (
    f"{OUT_OF_SERVICE} If they are open points that can be closed after a fault, D, P and NGE are too high:"
)
MAY_BE_TIES = f"{_IF_THEY_ARE_TIES} use --open-out-of-service."
MAY_BE_TIES_WITH_THEIR_BUSES = (
    f"{_IF_THEY_ARE_TIES} put the buses between them in service, and use --open-out-of-service."
)
