"""Income tax, as pure functions on arrays whose last axis is the tax year."""
