import netrel
from netrel.cli.options import AsJson, NetworkSource, ResultsPath, reads_network


@reads_network
def run(
    source: NetworkSource,
    out: ResultsPath = None,
    as_json: AsJson = False,
) -> None:
    """Print the indices, the worst nodes and the largest causes."""
    from netrel.views.summary import summary_text

    source.deliver(netrel.analyse(source.read()), summary_text, out, as_json)
