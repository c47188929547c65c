"""Every verification rule, as Great Expectations suites in JSON."""
