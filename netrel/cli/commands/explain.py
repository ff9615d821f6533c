from typing import Annotated

import typer

import netrel
from netrel.cli import output
from netrel.cli.options import AsJson, NetworkSource, reads_network


@reads_network
def explain(
    source: NetworkSource,
    node: Annotated[str, typer.Argument(metavar="NODE", help="The id of a node.")],
    top: Annotated[
        int, typer.Option("--top", metavar="N", min=1, help="List the N largest causes and sum the rest. JSON has all.")
    ] = 100,
    as_json: AsJson = False,
) -> None:
    """Show every cause of one node's outages, minute by minute."""
    from netrel.views.explanation import explanation_document, explanation_text

    explanation = netrel.explain(source.read(), node)
    output.tell_notices(explanation.notices)
    if as_json:
        output.show_json(explanation_document(explanation))
    else:
        output.show(explanation_text(explanation, top))
