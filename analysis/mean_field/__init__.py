"""What the birds would do if they were countless: the bridge between scenarios and equations.

A `..._setting` function turns a paper's parameters into an ordinary scenario. `curve` goes the
other way, from any scenario to the numbers that equations expect of it.
"""

from analysis.mean_field.curves import Curve as Curve, curve as curve, curves_of as curves_of
from analysis.mean_field.settings.community import community_setting as community_setting
from analysis.mean_field.settings.cuckoo import cuckoo_setting as cuckoo_setting
from analysis.mean_field.settings.matrix import matrix_setting as matrix_setting
from analysis.mean_field.settings.season import season_setting as season_setting
from analysis.mean_field.settings.specialist import specialist_setting as specialist_setting
