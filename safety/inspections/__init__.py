"""供給施設等の検査: the tests that a customer may ask for."""
