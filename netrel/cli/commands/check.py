import netrel
from netrel.cli import output
from netrel.cli.options import AsJson, NetworkSource, reads_network


@reads_network
def check(source: NetworkSource, as_json: AsJson = False) -> None:
    """Validate a network, and point out what looks wrong."""
    from netrel.views.check import check_document, check_text

    network = source.read()
    notices = netrel.check(network)
    output.tell_notices(notices)
    if as_json:
        output.show_json(check_document(network, notices))
    else:
        output.show(check_text(network, notices))
