"""A suggested plan for the terminal."""

from netrel.planning.suggest.suggestions import Suggestion
from netrel.views.study_tables import index_cells, index_key, indices_shown, money_table, ranking_name
from netrel.views.summary import basis_lines
from netrel.views.text import figure, paragraphs, table


def suggestion_text(suggestion: Suggestion) -> str:
    base, steps = suggestion.summary["base"], suggestion.summary["steps"]
    shown = indices_shown([base, *steps])
    rows = [["base", *index_cells(base, shown), "", ""]]
    gain, digits = ("nge_gain_kwh_per_year", 1) if base["p_kw"] else ("saidi_gain_min", 3)
    rows += [[str(step["step"]), *index_cells(step, shown), figure(step[gain], digits), step["name"]] for step in steps]
    lines = table(
        ["Step", *(label for _, label, _ in shown), "Gain" if base["p_kw"] else "Gain in P", "Measure"],
        rows,
        f"<{'>' * len(shown)}><",
    )
    key = [
        f"Each step builds on those before it. Chosen by {ranking_name(suggestion.summary['ranked_by'])}.",
        *index_key(shown),
    ]
    money = money_table(base, "Step", [(str(step["step"]), step) for step in steps])
    return paragraphs(lines, [] if steps else ["There is nothing to suggest."], [*key, *basis_lines(base)], money)
