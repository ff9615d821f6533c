"""The workbench: a page in the browser on which a planner tries changes to a grid."""
