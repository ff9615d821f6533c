"""The parts of `fault_course`: what the analysis says of one fault, the switching, and the remarks."""
