"""Stock that keeps: lost sales, a lead time, a shelf life and a review period.

`rule` makes every order. `steady` feeds it one distribution for all periods. `advice` and `backtest` feed it a
forecast, by way of `ordering`, which adds targets and the step `across` items.
`calibration` learns what targets aim at.
"""

from xlnewsvendor.models.stock.across import across_items
from xlnewsvendor.models.stock.advice import Advice, advise, on_expected_demand, periods_needed, within_budget
from xlnewsvendor.models.stock.backtest import replay
from xlnewsvendor.models.stock.curves import Curves
from xlnewsvendor.models.stock.holdings import Lots, Stock
from xlnewsvendor.models.stock.outlook import Outlook
from xlnewsvendor.models.stock.past import Past, Record
from xlnewsvendor.models.stock.rivals import Rivals, replay_rivals
from xlnewsvendor.models.stock.schedule import OpenDays
from xlnewsvendor.models.stock.suppliers import Decision, Placed
from xlnewsvendor.models.stock.terms import LONGEST, StockTerms, batches

__all__ = [
    "LONGEST",
    "Advice",
    "Curves",
    "Decision",
    "Lots",
    "OpenDays",
    "Outlook",
    "Past",
    "Placed",
    "Record",
    "Rivals",
    "Stock",
    "StockTerms",
    "across_items",
    "advise",
    "batches",
    "on_expected_demand",
    "periods_needed",
    "replay",
    "replay_rivals",
    "within_budget",
]
