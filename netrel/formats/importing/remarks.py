"""What several importers say. `{}` stands for the names."""

OUT_OF_SERVICE = "Out of service, and left out: {}."
_IF_THEY_ARE_TIES = (
    f"{OUT_OF_SERVICE} If they are open points that can be closed after a fault, D, P and NGE are too high:"
)
MAY_BE_TIES = f"{_IF_THEY_ARE_TIES} use --open-out-of-service."
MAY_BE_TIES_WITH_THEIR_BUSES = (
    f"{_IF_THEY_ARE_TIES} put the buses between them in service, and use --open-out-of-service."
)
OPENED_INSTEAD = "Out of service, and taken as open points: {}."
NOTHING_TO_OPEN = "--open-out-of-service had no effect: no line or switch is out of service."
SAME_NODE_TWICE = "Connected to the same node twice, and left out: {}."
CLASSES_LEFT_OUT = "Equipment of these classes is left out: {}."
NOT_IN_NORMAL_STATE = "Switches that are not in their normal state now are taken in the normal one: {}."
TAP_CONTROL = "Tap control is not simulated, so the saved tap holds: {}."
NEGATIVE_LOAD = "A negative load counts as generation: {}."
PARTLY_OPEN = "Open on only some phases, and taken as closed: {}."
NEUTRAL_ONLY = "Neutral and earth conductors carry no supply, and are left out: {}."
NEGATIVE_IMPEDANCE = "A negative resistance or capacitance is taken as 0: {}."
IMPEDANCES_AS_REACTORS = "Impedances are taken as reactors that never fail: {}."
SEVERAL_SWITCHES = "Of several switches on one end the most protective is kept, open if any is. Left out: {}."
NO_COORDINATES = "Nodes without coordinates: {}."
UNREADABLE_COORDINATES = "Coordinates that cannot be read are left out: {}."
