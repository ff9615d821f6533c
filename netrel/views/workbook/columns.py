"""What each sheet and column of results holds, and to how many decimals it is shown."""

from typing import NamedTuple


class Meaning(NamedTuple):
    text: str
    number_format: str = "General"


WHOLE, TENTHS, HUNDREDTHS, RATE = "#,##0", "#,##0.0", "#,##0.00", "0.0000"
YEAR, SHARE = "0", "0.0%"

SHEETS = {
    "node_results": "A row for each node: every station, busbar and joint.",
    "feeder_results": "A row for each feeder: the averages of its nodes, whatever the cause.",
    "causes": "A row for each component: what its failures add to the grid's totals, the largest first.",
    "phases": "The grid's totals, by the way in which supply came back.",
    "bottlenecks": "What each limit of capacity adds to the totals. Empty without the capacity check.",
    "supply_area_results": "A row for each infeed: the averages of the nodes that it supplies.",
    "options": "A row for the base, which is doing nothing, and one for each option.",
    "node_changes": "A row for each option and node, beside the base.",
    "feeder_changes": "A row for each option and feeder. A node stays under the feeder that it has in the base.",
    "years": "A row for each simulated year.",
    "long_outages": "A row for each node: its chance of a long outage. It is computed, and has no sampling error.",
    "sensitivity": "A row for each input, changed by itself, the strongest first.",
    "forecast": "A row for each year and option.",
    "back_feed": "When each feeder runs short of back-feed. Empty without the capacity check.",
    "summary": "As keys and values: the totals, the version, any settings, and every notice.",
}
_COLUMNS = {
    "node": Meaning("The node's id."),
    "name": Meaning("The node's name, if it has one."),
    "feeder": Meaning("The feeder that it is reported under."),
    "supply_area": Meaning("The infeed that supplies it in the normal state."),
    "option": Meaning("The name of the option."),
    "supplied": Meaning("Whether it has supply in the normal state. If not, its figures are blank."),
    "nodes": Meaning("The number of nodes.", WHOLE),
    "customers": Meaning("The number of customers.", WHOLE),
    "p_kw": Meaning("Average load, in kW.", WHOLE),
    "f_per_year": Meaning("F: interruptions a year.", RATE),
    "d_min": Meaning("D: minutes an interruption. Blank where F is 0.", TENTHS),
    "p_min_per_year": Meaning("P: minutes a year without supply.", HUNDREDTHS),
    "nge_kwh_per_year": Meaning("NGE: energy not supplied, in kWh a year.", TENTHS),
    "momentary_per_year": Meaning("Momentary interruptions a year, which are not in F.", RATE),
    "saifi": Meaning("SAIFI, the average F: interruptions a year.", RATE),
    "caidi_min": Meaning("CAIDI, the average D: minutes an interruption.", TENTHS),
    "saidi_min": Meaning("SAIDI, the average P: minutes a year without supply.", HUNDREDTHS),
    "asai": Meaning("ASAI: the share of the time with supply.", "0.00000%"),
    "maifi": Meaning("MAIFI: momentary interruptions a year, on average.", RATE),
    "chance_of_more_interruptions": Meaning(
        "The chance of more interruptions in a year than worst_served.interruptions.", "0.00%"
    ),
    "customers_above_f": Meaning("Customers with F above worst_served.f_per_year.", WHOLE),
    "customers_above_p": Meaning("Customers with P above worst_served.p_min_per_year.", WHOLE),
    "customers_with_more_interruptions": Meaning(
        "Customers with more interruptions in a year than worst_served.interruptions, on average.", TENTHS
    ),
    "highest_chance": Meaning("The chance of such a year at the worst node.", "0.00%"),
    "cause": Meaning("The id of what fails."),
    "failure_rate": Meaning("Its lasting failures a year.", RATE),
    "rate_without_damage": Meaning("Its temporary faults or spontaneous trips a year.", RATE),
    "nge_share": Meaning("Its share of the grid's NGE.", SHARE),
    **{
        f"nge_phase_{phase}_kwh_per_year": Meaning(f"The part of its NGE in outages that end by {way}.", TENTHS)
        for phase, way in enumerate(("switching in", "switching over", "emergency power", "repair"), start=1)
    },
    "phase": Meaning("The number of the phase.", YEAR),
    "bottleneck": Meaning("The branch or node whose limit stops restoration."),
    "outage_cost_per_year": Meaning("The cost of outages a year: damage and payments.", WHOLE),
    "damage_per_year": Meaning("The part of the outage cost that is customers' damage.", WHOLE),
    "payments_per_year": Meaning("The part of the outage cost that is paid to customers.", WHOLE),
    "investment": Meaning("What the option costs once.", WHOLE),
    "yearly_cost": Meaning("What the option costs each year.", WHOLE),
    "npv": Meaning("Net present value: the discounted gains, less the investment.", WHOLE),
    "payback_years": Meaning("The investment over the gain a year, without discounting.", TENTHS),
    "investment_per_kwh_saved": Meaning("The investment over the NGE saved a year.", HUNDREDTHS),
    "cost_per_kwh_saved": Meaning("The investment as an annuity, plus the yearly cost, per kWh saved.", HUNDREDTHS),
    "rank": Meaning("1 is best. Blank if it is not comparable.", YEAR),
    "comparable": Meaning("Whether it supplies the same as the base, so that their totals can be compared."),
    "customers_dropped": Meaning("Customers that the base supplies and the option does not.", WHOLE),
    "p_kw_dropped": Meaning("Load that the base supplies and the option does not, in kW.", WHOLE),
    "worse_than_doing_nothing": Meaning("Whether the base is the better choice."),
    "reason": Meaning("Why it is worse, or not comparable."),
    "description": Meaning("What it changes, and where."),
    "effect": Meaning("Whether it gains or loses: by P, else by F, else by momentary interruptions."),
    "nodes_gaining": Meaning("Nodes that are better off.", WHOLE),
    "nodes_losing": Meaning("Nodes that are worse off.", WHOLE),
    "nodes_cut_off": Meaning("Nodes that no longer have supply.", WHOLE),
    "year": Meaning("The calendar year.", YEAR),
    "chance_per_year": Meaning("The chance of at least one long outage in a year.", "0.00%"),
    "long_outages_per_year": Meaning("The expected number of long outages a year.", RATE),
    "input": Meaning("What is changed."),
    "of": Meaning("The type, kind or setting that it belongs to."),
    "nge_change_kwh_per_year": Meaning("The change in NGE, in kWh a year.", TENTHS),
    "nge_change_percent": Meaning("The change in NGE, in percent.", HUNDREDTHS),
    "saidi_change_min": Meaning("The change in SAIDI, in minutes a year.", HUNDREDTHS),
    "saidi_change_percent": Meaning("The change in SAIDI, in percent.", HUNDREDTHS),
    "beyond_limit": Meaning("Whether a limit is exceeded without any fault. If so, the figures flatter the grid."),
    "status": Meaning("Whether a single fault can be switched over in full at all hours."),
    "fault": Meaning("The fault that leaves most load waiting in that year."),
    "fault_kind": Meaning("What kind of component that is."),
    "limit": Meaning("The kind of limit."),
    "waiting_kw": Meaning("The peak load that the limits keep waiting, in kW.", WHOLE),
    "normal_state_year": Meaning("The first year in which it exceeds a limit without any fault.", YEAR),
    "key": Meaning("The name of a figure or setting."),
    "value": Meaning("Its value."),
}
_CONTRIBUTIONS = {
    "saifi": "Its contribution to the grid's SAIFI, in interruptions a year. Not how often it happens.",
    "saidi_min": "Its contribution to the grid's SAIDI, in minutes a year.",
    "nge_kwh_per_year": "Its contribution to the grid's NGE, in kWh a year.",
    "maifi": "Its contribution to the grid's MAIFI, in momentary interruptions a year.",
}
_IN_ONE_SHEET = {
    "causes": _CONTRIBUTIONS | {"kind": "What kind of component it is.", "name": "Its name, if it is a node with one."},
    "phases": _CONTRIBUTIONS | {"name": "The way in which supply came back."},
    "bottlenecks": _CONTRIBUTIONS | {"kind": "The kind of limit."},
    "options": {"name": "The name of the option."},
    "years": {"year": "The number of the simulated year."},
    "back_feed": {"year": "The first year in which it is short."},
}
_AGAINST_THE_BASE = {"_base": "{} in the base.", "_change": "{} less that in the base."}


def meaning_of(column: str, sheet: str = "") -> Meaning:
    for suffix, text in _AGAINST_THE_BASE.items():
        if column not in _COLUMNS and (stem := column.removesuffix(suffix)) in _COLUMNS:
            return _COLUMNS[stem]._replace(text=text.format(stem))
    usual = _COLUMNS.get(column, Meaning(""))
    return usual._replace(text=_IN_ONE_SHEET.get(sheet, {}).get(column, usual.text))
