"""The parts of Form 1120-L that rest on reserves and premiums, and their deferred tax."""
