"""What the workbench writes in its folder, and how it notices that its inputs change."""
