import math

import pytest
from importers.gas_samples import MESH, between, grid, junctions, pandapipes, sink, tube


def pressures(source):
    return source.solve().table("gas_node", "pressure").loc[1].sort_index().tolist()


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("nikuradse", [4.98946, 4.72677, 4.76418, 4.78946, 6.19343, 5.98288, 1.98946, 1.98946]),
        ("colebrook", [4.98946, 4.71934, 4.75985, 4.78946, 6.1878, 5.96609, 1.98946, 1.98946]),
        ("swamee-jain", [4.98946, 4.71838, 4.75928, 4.78946, 6.18706, 5.96353, 1.98946, 1.98946]),
    ],
)
def test_a_mesh_of_every_component_has_the_pressures_of_pandapipes(imported, model, expected):
    """The figures are from pandapipes 0.16.0, plus the air's pressure at 200 m."""
    assert pressures(imported("pandapipes", pandapipes(model=model, **MESH))) == pytest.approx(
        expected, abs=2e-5
    )


def test_friction_follows_the_flow_and_an_idle_pipe_has_a_usual_one(imported):
    """Roughness alone gives 1/7.14². 0.2 kg/s have a Reynolds number of 254,648."""
    tables = {"junction": junctions(3), "pipe": [tube(0, 1), tube(1, 2)]}
    case = imported("pandapipes", pandapipes(**tables)).case
    assert case.pipes["friction"].tolist() == pytest.approx([7.14**-2 + 64 / 254_648, 7.14**-2], rel=5e-3)
    assert case.gas_demand.loc[1, "1"] == pytest.approx(720)


def test_an_older_file_and_a_compressor_that_gas_passes_backwards(imported):
    tables = {"junction": junctions(3), "pipe": [], "sink": [sink(2, 0.2)]}
    tables |= {
        "valve": [between(1, 2, diameter_m=0.1, opened=True)],
        "compressor": [between(1, 0, pressure_ratio=2)],
    }
    assert pressures(imported("pandapipes", pandapipes(**tables))) == pytest.approx([5.01325] * 3)


def test_demand_that_no_grid_reaches_and_small_heights_are_named(imported):
    """The gas weighs 5 bar × 9.81 × 50 m / 130,000 m²/s²."""
    places = junctions(1) + junctions(2, height_m=50)
    source = imported("pandapipes", pandapipes(junction=places, sink=[sink(1, 0.2), sink(2, 0.5)]))
    assert source.warned("junction 2", "1800 kg/h")
    assert source.warned("node heights", "0.019 bar")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"is_gas": False}, "is not a gas"),
        ({"model": "moody"}, "friction_model: is not one of"),
        ({"pump": [between(0, 1)]}, "pump 0: a case cannot state a pump"),
        ({"ext_grid": []}, "none in service holds a pressure"),
        ({"sink": [sink(1, 5)]}, "has no steady flow"),
        ({"sink": [sink(9, 1)]}, "sink 0: there is no junction 9"),
        ({"pipe": [tube(0, 1, length_km=math.nan)]}, "pipe 0: length_km is nan"),
        ({"junction": junctions(1) + junctions(1, height_m=900)}, "cannot state heights"),
        (
            {"junction": junctions(1) + junctions(1, height_m=50), "ext_grid": [grid(0, 4), grid(1, 4)]},
            "cannot state heights",
        ),
    ],
)
def test_what_a_case_cannot_state_is_refused(refusal, changes, message):
    assert message in refusal("pandapipes", pandapipes(**changes))
