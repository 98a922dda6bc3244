import numpy as np

from model_office.inputs.law import load_law
from model_office.tax.losses import carry_losses
from model_office.tax.phases import Act


def test_a_loss_goes_back_no_further_than_1958():
    """Reg. 1.812-4."""
    act = Act(load_law(), np.arange(1956, 1961))
    loss, room = np.array([0, 0, 0, 15.0, 0]), np.array([10, 10, 10, 0, 10.0])
    carried = carry_losses(act, loss, room, lambda used: -used / 2, None)
    assert carried.refunded.tolist() == [0, 0, 5, 0, 0]
