"""What the rows and columns of a study's tables mean. The manual's page of tables is written from this.

A key holds the names of one or more columns. A table's own meaning of a column overrides the common one.
"""

COMMON = {
    "variant": "`full`, what is left out (`no_hes_chp`), a custom variant, or a sweep's point",
    "solve gas wind width": "The solve's folder, gas model, level and width of the wind band",
    "method parameter": "`weight` and the weight, or `epsilon` and the deviation limit",
    "status": "How the solve ended",
    "cost lower_bound gap": "The cost, a bound that no schedule can beat, and (cost − bound) / |cost|",
    "weymouth_residual": "The largest over pipes and periods",
    "emissions_t curtailed_mwh": "Tonnes of CO₂, and wind left unused",
    "shed_power_mwh shed_heat_mwh shed_gas shed_hydrogen_mwh shed_reserve_mwh": (
        "Demand not met, whose price is part of the cost. Each further cost of a row has its own, "
        "under a prefix such as `baseline_`"
    ),
    "saving share saving_min saving_max": (
        "The baseline's cost less the variant's, its share of the baseline's, and its proven range"
    ),
    "within_gaps": "Better schedules could reverse the finding",
    "cost_worst cost_best average deviation": (
        "An interval's cost at the lower and upper bound, half their sum and half their difference"
    ),
    "cost_best_redispatched average_redispatched deviation_redispatched": (
        "The same with the plan's cheapest dispatch at the upper bound"
    ),
    "wind_share": "Where the best case's wind is capped: 0 is the lower bound, 1 the upper",
    "commitment": "Under which a wind path runs: `compromise`, `forecast` or `recommended`",
    "recommended": "The report recommends this commitment",
    "interval_low interval_high": (
        "The compromise's re-dispatched best case and worst case. The recommended commitment's rows have "
        "those of its own point"
    ),
    "policy coverage weight budget": "A policy of the back-test, its band's coverage, and its setting",
    "days no_dispatch": "The days, and those not served",
    "excess_share share_low share_high rank": (
        "The cost above perfect foresight as a share, its 95 % interval, and the policy's place"
    ),
}

# Each table's rows, and its own columns.
OWN: dict[str, tuple[str, dict[str, str]]] = {
    "costs": (
        "A row per variant, gas model and level. Each level has its own commitment.",
        {"hes chp linepack": "Whether both the variant and the case have the feature"},
    ),
    "front": (
        "A row per interval solve at the study's width. The bound and gap are of its own objective.",
        {
            "membership": "The smaller of its two fuzzy memberships",
            "selected": "It is its variant's compromise",
            "dominated": "Another point is no worse in both objectives, and better in one",
        },
    ),
    "claims": (
        "A row per claim in the abstract and introduction of Nasiri et al. (2021).",
        {
            "claim source": "The claim, restated, and where it stands",
            "measure value unit": "What is measured, with its threshold, and the result",
            "holds verdict note": "The answer, empty if untested; the same in words; and what was compared",
        },
    ),
    "savings": (
        "A row per level and pair of variants that differ by features. Custom variants, sweeps and "
        "variants without a network follow, each against `full`.",
        {
            "features": "What the variant adds, such as `hes+chp`",
            "baseline baseline_cost baseline_status": "The variant that it is compared with",
        },
    ),
    "sweeps": (
        "A row per point of a sweep and level, against `full`.",
        {"sweep value": "The sweep's name, and the point's value"},
    ),
    "networks": (
        "The variants that ignore a network, at the forecast. The last row runs the full system under the "
        "commitment made without the gas network, by a local search. If that has no dispatch, the row has no "
        "cost, and shows what it sheds at the prices in `trial.json`: the case's `shed_cost`, or else 100 "
        "times the carrier's highest price.",
        {
            "commitment": "The variant for which the units were committed",
            "changes": "Periods of a unit that are committed otherwise than with both networks",
        },
    ),
    "gas_models": (
        "A row per variant and level that was solved with both `paper` and `exact` gas.",
        {
            "cost_paper residual_paper status_paper cost_exact residual_exact status_exact": "Of each solve",
            "underpricing share underpricing_min underpricing_max": (
                "`cost_exact` less `cost_paper`, its share of `cost_exact`, and its proven range"
            ),
        },
    ),
    "replay": (
        "A row per replayed solve and level. An interval's re-dispatch is the level `redispatch`.",
        {
            "passed nodes_outside": "Whether all pressures keep within 0.1 % of their limits; how many don't",
            "outside node period hours_outside": (
                "The worst miss as a share of the limit: where, when and for how long"
            ),
            "linepack_saving": "The cost without linepack, if that was solved, less `cost`",
        },
    ),
    "operation": (
        "Totals over the horizon for each row of `costs.csv`, in MWh or gas units.",
        {
            "generated_mwh wind_used_mwh gas_supplied": "From units, from wind farms, and net from wells",
            "sources_curtailed_mwh": "Left unused by sources, as in `assets.csv`",
            "charged_mwh discharged_mwh": "Into and out of hydrogen stores",
            "chp_heat_mwh boiler_heat_mwh": "Heat by origin",
            "<carrier>_from_<component> <carrier>_to_<component>": (
                "What is given and drawn; for branches, losses, fuel and changes of linepack. Each `kind` "
                "has a further column, such as `power_from_source:solar`"
            ),
            "<carrier>_through_<component>": "What branches deliver at their far ends, both ways together",
        },
    ),
    "assets": (
        "The accounts: a row per variant, level and asset. Each place's demand and shedding has one too.",
        {
            "component id kind": "The asset, and its `kind` or else its sort, such as `well` or `demand`",
            "cost co2_cost": "What it adds to the schedule's cost, and the part that is the price of CO₂",
            "energy_in_mwh energy_out_mwh": "Taken and given; empty if that includes gas of unknown energy",
            "<carrier>_in_mwh <carrier>_out_mwh gas_in gas_out": "The same by carrier",
            "curtailed_mwh": "Left unused by wind, solar, or a free source whose limit varies",
            "starts shed": "A unit's starts, and the amount not met",
            "revenue purchases": "What it gives and takes, at each place's price in each period",
            "margin": "`revenue` − `purchases` − `cost`; for a branch, its congestion rent",
        },
    ),
    "widths": ("The interval solves that were also made at other widths, with a row per width.", {}),
    "robustness": (
        "The wind paths summed up. What is shed is the mean per path dispatched.",
        {
            "band": "`inside` or `outside`",
            "paths dispatched infeasible no_schedule": "The number of paths, and how they ended",
            "time_limited with_shedding within_interval": "Counts among those dispatched",
            "cost_min cost_mean cost_max cost_std": "Over those dispatched",
            "cost_mean_common": "Over the paths that every commitment serves; compare them by this",
        },
    ),
    "wind_paths": (
        "A row per random wind path and commitment.",
        {
            "same_commitment": "The compromise's commitment equals the forecast's",
            "path inside": "The path's number, and whether it keeps inside the band",
            "wind_mwh wind_mw": "The wind of all farms, in total and by period",
            "within_interval": "Its cost lies in the interval, within the solver's gap",
        },
    ),
    "plans": (
        "A row per plan for an uncertain day. `scenario_` marks the most that any scenario sheds.",
        {
            "method parameter": "What it was planned for, and its weight, CVaR weight or budget",
            "objective": "Of that solve. A robust plan's is its worst case within its own budget",
            "cost_forecast": "Its cost if the forecast comes true",
            "budget": "That of the outcomes on which all plans are judged; empty for no limit",
            "worst_case worst_case_proven": "The dearest of those found, and whether none can cost more",
            "worst_case_status": "`infeasible` if no dispatch was found in some outcome",
            "expected_cost cvar": "Over the scenarios, for a stochastic plan",
        },
    ),
    "failures": (
        "Each variant's stress test, from the costliest failure down.",
        {
            "component id period hours": "What fails, when, and for how long",
            "extra_cost ride_through_h status": "As in `stress.csv`",
        },
    ),
    "secure": (
        "A row per N-1 solve, at the forecast.",
        {
            "emergency_factor": "Empty unless the study assumed the emergency limits",
            "cost secure_cost": "Without and with N-1",
            "price share price_min price_max": "Their difference, its share of `cost`, and its proven range",
        },
    ),
    "backtest": (
        "A row per day and policy, `perfect` included.",
        {
            "day planned_cost unit_hours": "The day, its plan's objective, and the hours of units committed",
            "cost shedding_cost shed_mwh": "What it really cost, shedding's part of that, and unmet power",
            "reason": "Why there is no dispatch",
        },
    ),
    "backtest_policies": (
        "A row per policy. Solve times differ from run to run, so they are in `backtest/days_*.csv`.",
        {
            "compared mean_cost excess": (
                "The days that all policies served, their mean cost, and its excess over perfect foresight"
            ),
            "behind_best": "Whether it can be told apart from the first; empty under 30 days",
            "shedding_days shed_mwh": "Days with any unmet demand, and all unmet power",
            "worst_day worst_excess_share": "The day furthest above perfect foresight",
        },
    ),
    "backtest_checks": (
        "The policies under other rules for the day itself.",
        {
            "check price_factor": "`quick_start`, `short_foresight`, or `shed_price` with its multiple",
            "usual_share usual_rank": "Without the check, on the same days",
        },
    ),
    "backtest_coverage": (
        "How often each calibrated band held.",
        {
            "series farm": "The series and its identifier",
            "forecast_level periods": "A share of capacity or of the peak, and the periods so forecast",
            "covered below width_mw": "The shares inside and under the band, and its mean width",
        },
    ),
    "backtest_worth": (
        "What each feature saves on the real days that are served both with and without it.",
        {
            "feature failures failures_without": "The feature, and the days not served with it and without",
            "saving saving_low saving_high": "The mean a day, and its 95 % interval",
            "shedding_saving": "The part that is the price of shedding",
        },
    ),
    "audit": (
        "A row per solve.",
        {
            "passed checks violations": "The audit's verdict and its counts",
            "message": "Why there is no schedule",
        },
    ),
}
