"""The papers that several reports cite."""

DAVIES = (
    "J. M. Davies, The analysis and design of steel structures subject to variable repeated "
    "loading, IABSE Reports of the Working Commissions 13, 1973"
)
YIM_AND_HWANG = (
    "S. J. Yim and S. H. Hwang, Optimal plastic design of planar frames, Journal of the Society of "
    "Naval Architects of Korea 17(2), 1980"
)
KUZMANOVIC_AND_WILLEMS = (
    "B. O. Kuzmanović and N. Willems, Automatic optimum plastic frame design, IABSE Publications "
    "33, 1973"
)
