"""From a path to netrel's tables."""

from pathlib import Path

from netrel.formats.cim.reading.documents import documents_at
from netrel.formats.cim.reading.model import Model
from netrel.formats.cim.reading.rdf import Records
from netrel.formats.cim.tables import to_tables
from netrel.formats.importing.imported import Imported
from netrel.formats.importing.log import Log
from netrel.formats.importing.options import ImportOptions
from netrel.problems import Harm, InputError, Problem


def read_cim(path: Path, options: ImportOptions) -> Imported:
    model = _read_model(path)
    for class_name, message, remedy in (
        ("DifferenceModel", "This is a difference between two models.", "Export the whole model."),
        ("TransformerWinding", "This is CIM 14 or older.", "Export it as CIM 15 or later, or as CGMES."),
    ):
        if len(found := model.of_class(class_name)):
            raise InputError([model.problem(found[0], message, remedy)])
    return to_tables(model, options)


def _read_model(path: Path) -> Model:
    records, log, label = Records(), Log(), path.resolve().name
    with documents_at(path) as documents:
        for document in documents:
            if not records.read(document):
                log.note("XML files that are not CIM, and not read: {}.", document.label)
    if not records.tags:
        message = "This is not a network: it holds no CIM in RDF/XML."
        remedy = "Give the .xml, .rdf or .zip files of the export. An asset model goes to 'netrel asset analyse'."
        raise InputError([Problem(message, remedy, str(path))])
    model = Model(records, label, log)
    # One slip in a file of states loses nothing, as each object there stands alone. The equipment must be beyond doubt.
    with_equipment = model.files_that_give("Terminal.ConductingEquipment")
    for file, problem in records.crossed_tags.items():
        if file in with_equipment or not with_equipment:
            raise InputError([problem])
        text = f"{problem.file}, line {problem.row}: a closing tag has the wrong name, so this is not well-formed XML."
        log.warn(f"{text} It was read as if the name were right. Check that line.", harm=Harm.LARGE)
    return model
