"""Settings, scenarios and models as TOML files."""
