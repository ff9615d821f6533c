"""Read CIM in RDF/XML: CGMES 2.4 and 3.0, and distribution CIM. `reading` gives objects, and `tables` a network."""
