"""Tables that are not lifetimes are named as what they seem, and their look-alikes are read."""

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from tests.support.tables import INF, read, refusal, text
from weibull_core.reading.recognition.kinds import TableKind
from weibull_core.reading.unit_layouts import ALL_FAILED

WARRANTY = [
    "Year,Built,Claims 2019,Claims 2020,Claims 2021|2018,250,2,6,9|2019,410,,4,7|2020,380,,,3",
    "Month,Sales,Feb-24,Mar-24,Apr-24,Total|Jan-24,900,4,6,9,19|Feb-24,800,,3,7,10|Mar-24,950,,,5,5",
    "Lot,Units,1,2,3|A,5000,11,19,30|B,4000,8,17,|C,6100,14,,",
    "Batch,Qty,Month 1,Month 2,Month 3|A,500,1,4,6|B,700,2,3,9",
    "Periode;Menge;a;b;c|1;1200;4;9;15|2;1100;0;5;8|3;1500;0;0;6",
    "Vintage,x,y,z,Pool|new,,,4,900|mid,,2,7,700|old,1,5,9,650",
    "Monat;Menge;1;2|Jan;12.000;40;95|Feb;15.500;61;",
    'Lot,Shipped,Returned|A,"12,000",40|B,"15,500",61',
    "Cohort,Months in service,Units,Claims|2020,1,400,3|2020,2,400,7|2021,1,600,5",
    "Sold 2021,Sold 2022|700,900|4,6|9,",
    "Age,2023-01,2023-02,2023-03|Shipped,300,320,410|1,2,1,4|2,5,6,|3,7,,",
    "North,South,East|1000,1500,1200|4,9,5|12,14,|20,,",
    "Month,Shipped,Returned|1,500,0|2,650,3|3,700,8|4,640,15",
    "Ship month,Return month,Units sold,Failures|2024-01,2024-02,800,3|2024-01,2024-03,800,5"
    "|2024-02,2024-03,900,2",
    "Shipped on,Quantity,2024-02-01,2024-03-01|2024-01-01,400,2,5|2024-02-01,500,,3",
]
REPAIRS = [
    "unit,hours,failed|7,40,1|7,95,1|7,300,0|8,210,0|9,150,1|9,260,0",
    "Truck,Miles,What|T1,900,Repair|T2,1500,Repair|T1,2100,Repair|T3,2500,End|T1,3000,End"
    "|T2,3400,End",
    "Serial no,Age (days),State|a,500,S|b,90,F|a,310,F|c,420,S|b,610,S|a,120,F",
    "Machine,Hours|M1,120|M1,410|M1,530|M2,260|M2,700|M3,95",
    "Asset,Date,Work|P1,2023-01-09,Seal|P2,2023-02-11,Bearing|P1,2023-06-30,Seal|P2,2023-09-02,Seal",
    "System;Zeit;cens|1;10,5;0|1;30,2;0|1;44,0;1|2;25,1;0|2;51,7;1",
    "id,start,stop,event|1,0,20,1|1,20,55,1|1,55,80,0|2,0,35,1|2,35,90,0",
    "Engine,Days,Count,Event|1,300,2,Replaced|1,700,1,End|2,410,1,Replaced|2,650,1,End",
    "Vehicle,Odometer,Cost|V1,12000,300|V1,30500,120|V2,8000,90|V2,41000,700|V3,22000,50",
    "Rig,Hours,Type|R1,100,Failure|R1,340,Failure|R1,500,Suspension|R2,500,Suspension",
    "Hours,Event|150,Repair|420,Repair|610,Repair|900,End",
    "Failure no.,Cumulative hours|1,2.7|2,10.3|3,12.5|4,30.6|5,57",
]
MEASUREMENTS = [
    "Unit,Cycles,Resistance|a,0,10.1|a,100,10.4|a,200,11|b,0,9.9|b,100,10.3|b,200,10.7",
    "LED,Hours,Output|1,500,97|2,500,98|1,1000,93|2,1000,95|1,2000,88|2,2000,91",
    "Specimen,Days,Depth|1,13,0.2|1,41,0.5|1,77,0.9|2,19,0.3|2,52,0.4|2,90,1.1",
    "Specimen,Hours,Wear|1,50,0.2 mm|1,90,0.5 mm|2,50,0.3 mm|2,90,0.4 mm",
    "Hours,Wear (mm)|100,0.11|200,0.19|300,0.32|400,0.38|500,0.52",
    "Weeks,Cell A,Cell B|0,100,100|4,98.1,97.2|8,95.3,94.9|16,91,88.4",
    "Serial,Hours,Status|a,100,OK|a,200,OK|a,300,Failed|b,100,OK|b,200,OK|b,300,OK",
    "id,futime,status,bili|1,400,1,14.5|1,400,1,21.3|2,5169,0,1.1|2,5169,0,0.8|3,1012,1,1.4"
    "|3,1012,1,1.1",
]
CURVES = [
    "Hours,R(t)|100,0.99|250,0.95|700,0.81|1500,0.52",
    "time,survival|3,0.9|8,0.78|19,0.7|31,0.41|44,0.2",
    "Months,Percent failed|6,1.2|12,3.5|18,7.9|24,15",
    "Years,Still good|1,99%|2,96%|3,88%|5,70%",
    "Zeit;Anteil|12;0,97|31;0,9|47;0,72|90;0,4",
    "Cycles,Surviving|0,200|1000,188|2000,151|3000,90",
    "Hours,Reliability|100,0.9|200,0.8|300,0.6",
    "time,n.risk,n.event,survival|5,23,2,0.91|8,21,2,0.83|9,19,1,0.78|12,18,1,0.74",
    "Hours,Hazard rate|100,0.002|200,0.001|300,0.001|400,0.003",
    "x,F(t)|1,0.1|2,0.2|3,0.3|4,0.4",
]
KINDS = {
    TableKind.WARRANTY: WARRANTY,
    TableKind.REPAIR_LOG: REPAIRS,
    TableKind.MEASUREMENTS: MEASUREMENTS,
    TableKind.SURVIVAL_CURVE: CURVES,
}


@pytest.mark.parametrize(("kind", "table"), [(k, t) for k in KINDS for t in KINDS[k]])
def test_each_kind_is_named_and_can_be_overruled(kind, table):
    reading = wc.examine(text(table))
    assert reading.resembles.kind == kind
    if reading.data:
        assert reading.layout == kind == "warranty"
    else:
        assert [each.option for each in reading.questions] == ["lifetimes"]
        assert reading.questions[0].choices[0].settings == {"lifetimes": True}
    overruled = wc.examine(text(table), lifetimes=True)
    assert overruled.resembles.kind == kind
    assert "lifetimes" not in [each.option for each in overruled.questions]


def test_the_columns_of_a_log_are_given():
    found = wc.examine(text(REPAIRS[1])).resembles
    assert found.columns == {"system": "Truck", "time": "Miles", "event": "What"}
    assert "lifetimes=True" in refusal(REPAIRS[0])
    assert len(read(REPAIRS[0], lifetimes=True)) == 6


def test_a_long_log_in_order_of_time_is_recognised():
    generator = np.random.default_rng(1)
    repairs = {"vin": generator.integers(0, 9000, 51000), "km": generator.uniform(1, 9e4, 51000)}
    ends = {"vin": np.arange(9000), "km": generator.uniform(9e4, 1e5, 9000)}
    log = pd.concat([pd.DataFrame(repairs).assign(event=1), pd.DataFrame(ends).assign(event=0)])
    assert wc.examine(log.sort_values("km")).resembles.kind == TableKind.REPAIR_LOG


@pytest.mark.parametrize(
    "table",
    [
        "Supplier,Hours,State|A,10,F|A,25,F|A,40,S|B,15,F|B,33,F|B,40,S|C,9,F|C,40,S",
        "Alloy,Hours,State,Qty|x,10,F,1|x,40,S,6|y,15,F,1|y,40,S,7|z,9,F,1|z,40,S,4",
        "Unit,Design,Hours,State|1,A,12,F|2,A,34,F|3,A,56,F|1,B,95,F|2,B,110,S|3,B,140,S",
        "id,eye,time,status|1,left,46,0|1,right,46,0|2,left,42,0|2,right,31,1|3,left,9,1|3,right,38,1",
        "Machine,Tool life|A,31|A,44|A,58|B,27|B,49|B,75",
        "Machine,Hours between failures|A,31|A,44|A,58|B,27|B,49|B,75",
        "Pump,Hours|A,27|B,31|A,44|B,49|A,58|B,75",
        "Machine,Serial,Hours|A,s4,31|A,s9,44|A,s2,58|B,s7,27|B,s1,49|B,s5,75",
        "Machine,Strength|A,31|A,44|A,58|B,27|B,49|B,75",
        "Serial,Hours|a,31|b,44|c,58|c,61|d,77|e,90",
        "Hours,Median rank|16,0.109|34,0.264|53,0.421|75,0.579|93,0.736|120,0.891",
        "Rank,Hours,F(t) %|1,16,12.9|2,34,31.4|3,53,50|4,75,68.6|5,93,87.1",
        "Stress,Cycles|400,12100|350,48300|300,211000|250,930500",
        "Hours,Thickness|112,1.1|245,1.3|390,1.6|577,1.7",
        "Design A,Design B,Design C|900,850,990|450,610,720|300,420,|120,,",
        "Hours,Failed,Suspended|1000,2,|2000,3,1|3000,5,20",
        "Serial,Date sold,Date failed|a,2023-01-05,2023-04-01|b,2023-02-11,2023-09-17",
    ],
)
def test_look_alikes_are_not_stopped(table):
    assert wc.examine(text(table)).resembles is None


@pytest.mark.parametrize(
    ("table", "running"),
    [
        ("Cycles|153000|872000|3410000|10000000|10000000", [(1e7, INF, 1)] * 2),
        ("Hours|310|1008|655|1008|1008|872", [(1008, INF, 1)] * 3),
        ("Hours,Qty|120,1|340,2|1500,17", [(1500, INF, 17)]),
        ("Days|12|30|41|73|73|73|73", [(73, INF, 1)] * 4),
        ("Design A,Design B|415,388|1000,642|1000,1000", [(1000, INF, 1)] * 3),
        ("Temp,Hours|90,811|90,1730|90,4102|150,95|150,500|150,500|150,500", [(500, INF, 1)] * 3),
    ],
)
def test_ties_at_the_greatest_time_are_asked_about(table, running):
    reading = wc.examine(text(table))
    assert (reading.resembles.kind, reading.questions[0].option) == ("stopped_test", "runouts")
    assert ALL_FAILED not in reading.assumptions
    assert [row for row in read(table, runouts="running") if row[1] == INF] == running
    assert wc.read(text(table), runouts="failed").running == 0


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("Hours|11|36|85|85|85|86|86", {}),
        ("Hours|10|20|30|30", {}),
        ("Weeks,Count|1,4|2,9|3,12|4,10", {}),
        ("Hours|500|500|500", {}),
        ("Hours,State|310,F|1000,F|1000,F|1000,F", {}),
        ("Hours|310|1000|1000|1000", {"n": 9, "end": 1000}),
    ],
)
def test_ordinary_ties_are_failures(table, options):
    data = wc.read(text(table), **options)
    assert data.running == (5 if options else 0)
