"""What all importers say of parts that are out of service."""

OUT_OF_SERVICE = "Out of service, and left out: {}."
IF_THEY_ARE_TIES = (
    f"{OUT_OF_SERVICE} If they are open points that can be closed after a fault, D, P and NGE are too high:"
)
MAY_BE_TIES = f"{IF_THEY_ARE_TIES} use --open-out-of-service."
