"""One switch for each end of a branch, from its state and the devices that sit there."""

from collections import defaultdict

from netrel.formats.vision.kinds import ELEMENTS, SWITCHES
from netrel.formats.vision.records import Document, Record
from netrel.formats.vision.references import VisionReferences
from netrel.formats.vision.reliability import Row, failure_columns, report_keys
from netrel.network.schema import PROTECTIVE_KINDS

_PRECEDENCE = ("breaker", "fuse", "load_switch", "disconnector")


class Devices:
    def __init__(self, document: Document, references: VisionReferences) -> None:
        self._log = log = document.log
        self._at: defaultdict[tuple[Record, int], list[Record]] = defaultdict(list)
        self.signalling_nodes: set[Record] = set()
        for device in document.records(*SWITCHES, "INDICATOR"):
            if not (place := references.place_of(device)):
                continue
            host, side = place
            if device.section == "INDICATOR":
                if device.general.flag("RemoteSignaling"):
                    self.signalling_nodes.add(references.nodes_of[host][side])
                    log.note("An indicator with remote signalling gives its node remote_signal: {}.", device.id)
                else:
                    log.note("Indicators without remote signalling have no effect: {}.", device.id)
            elif host.section in ELEMENTS:
                log.note(
                    "Switches on a load, source or other element cannot part the grid and are left out: {}.", device.id
                )
                keys = ("FailureFrequency", "RepairDuration", "RefusalChance")
                report_keys(device, keys, log, ", on an element")
            else:
                self._at[place].append(device)

    def switch(self, branch: Record, side: int, branch_id: str, node_id: str) -> Row:
        row = {"branch": branch_id, "node": node_id, "open": not branch.general.flag(f"SwitchState{side + 1}")}
        devices = sorted(
            self._at.get((branch, side), ()),
            key=lambda device: (_PRECEDENCE.index(_kind(device)), not device.general.flag("RemoteControl"), device.id),
        )
        if not devices:
            self._log.note("A branch end without a switch is a manual load switch that never fails.")
            return row | {"id": f"{branch_id}@{node_id}", "kind": "load_switch", "never_fails": True}
        main = devices[0]
        for device in devices:
            if device is not main or _kind(device) not in PROTECTIVE_KINDS:
                report_keys(device, ("RefusalChance",), self._log)
        refusal = main.general.number("RefusalChance") if _kind(main) in PROTECTIVE_KINDS else 0
        if refusal > 1:
            message = f"RefusalChance is {refusal:g}, and is read as a fraction."
            main.general.reject(message, "Give it as a number from 0 to 1 in Vision.")
        return row | {
            "id": main.id,
            "kind": _kind(main),
            "remote_control": main.general.flag("RemoteControl"),
            "remote_signal": main.general.flag("RemoteStatusIndication"),
            "refusal": refusal or None,
            **self._failures(devices),
        }

    def _failures(self, devices: list[Record]) -> Row:
        each = [failure_columns(device, self._log) for device in devices]
        if len(each) > 1:
            text = (
                "Several switches on one branch end count as one, with their failure rates added, and the kind and "
                "remote control of the most protective: {}."
            )
            self._log.note(text, devices[0].id)
        failing = [columns for columns in each if columns["failure_rate"]]
        if len(failing) < 2:
            return (failing or each)[0]
        rate = sum(columns["failure_rate"] for columns in failing)
        minutes = sum(columns["failure_rate"] * columns["repair_min"] for columns in failing)
        return {"failure_rate": rate, "repair_min": minutes / rate}


def _kind(device: Record) -> str:
    if device.section == "FUSE":
        return "fuse"
    if device.section == "CIRCUIT BREAKER":
        return "load_switch" if device.general.flag("IsLoadSwitch") else "breaker"
    return "disconnector" if device.general.flag("Seperation") else "load_switch"  # Vision's spelling
