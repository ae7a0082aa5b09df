"""Tables as agencies publish them. Each gives its plain twin's line, or a message that says why."""

# ruff: noqa: E501 (a case a line)

import csv
import io
from datetime import datetime, time
from itertools import pairwise

import pytest

import xlbus
from tests.inputs.sample import flows, folder, meaning, only_problem, read, rows, warned, xlsx
from tests.support import shared
from xlbus.files import new_workbook
from xlbus.inputs import read_source
from xlbus.inputs.files.sources import Source
from xlbus.inputs.grid import Grid
from xlbus.inputs.reader import read_grids

PLAIN = {
    "Settings": "Setting,Value; Capacity,60",
    "Route": "Station,km,Stop ID; Ash,0,101; Box,1.5,102; Elm,4,103",
    "Travel_times": "From,To,Mean (min),SD (min); Ash,Box,4,0.6; Box,Elm,6,1.5",
}
ON_OFF = "Station,Boardings,Alightings"
COUNTS = f"Period,{ON_OFF}; 6:00-7:00,Ash,90,0; 6:00-7:00,Box,30,20; 6:00-7:00,Elm,0,100;" \
    " 7:00-8:00,Ash,60,0; 7:00-8:00,Box,10,30; 7:00-8:00,Elm,0,40"  # fmt: skip
OD = "Origin,Destination,Passengers"
DEMAND = f"Start,End,{OD}; 16:00,18:00,Ash,Elm,120; 16:00,18:00,Box,Elm,40"
PEAKS = "From,To,Start,Mean,SD; Ash,Box,,4,1; Ash,Box,7:00,8,2; Ash,Box,9:00,4,1; Box,Elm,,6,1"
SIX = "Departure; 6:00; 6:20; 6:40; 7:00; 7:30"


def book(**tabs):
    riders = {} if "Counts" in tabs else {"Demand": DEMAND}
    texts = PLAIN | riders | tabs
    return {
        name.replace("_", " "): rows(t) if isinstance(t, str) else t for name, t in texts.items()
    }


def headed(heading, table, **copies):
    """The table's rows once under each label of a new first column, with their figures scaled."""
    header, *body = rows(table)
    figures = range(-2 if header[-1] == "Alightings" else -1, 0)
    return [[heading, *header]] + [
        [
            label.strip("_").replace("_", "-"),
            *row[: figures[0]],
            *(float(row[i]) * n for i in figures),
        ]
        for label, n in copies.items()
        for row in body
    ]


DATES = {"_2025_03_10": 0.5, "_2025_03_11": 1.5}
NAMES = ("Periods", "Early=6:00-7:00; AM Peak = 7-8; PM Peak=4:00-6:00")

# The tab, how it is published, its plain twin, and words of its one warning if it has one.
TWINS = {
    "seconds": ("Travel_times", "From,To,mean_sec,sd_sec; Ash,Box,240,36; Box,Elm,360,90"),
    "bare unit": ("Travel_times", "From,To,Seconds,SD [s]; Ash,Box,240,36; Box,Elm,360,90"),
    "hours": ("Travel_times", "From,To,Run time in hours,SD (h); Ash,Box,0.0666666666667,0.01; Box,Elm,0.1,0.025"),
    "row of units": ("Travel_times", "From,To,Mean,SD; ,,(s),(s); Ash,Box,240,36; Box,Elm,360,90"),
    "title": ("Travel_times", "Run times in seconds; From,To,Mean,SD; Ash,Box,240,36; Box,Elm,360,90", None, "going by"),
    "percent": ("Travel_times", "From,To,Mean,SD %; Ash,Box,4,15; Box,Elm,6,25"),
    "Excel's percent": ("Travel_times", "From,To,Mean,SD (% of mean); Ash,Box,4,0.15; Box,Elm,6,25%"),
    "an End": ("Travel_times", "From,To,Start,End,Mean,SD; Ash,Box,,,4,1; Ash,Box,7:00,9:00,8,2; Box,Elm,,,6,1", PEAKS),
    "by period": ("Travel_times", "From,To,Period,Mean,SD; Ash,Box,All day,4,1; Ash,Box,7:00-9:00,8,2; Box,Elm,,6,1", PEAKS),
    "by hour": ("Travel_times", "From,To,Hour,Mean,SD; Ash,Box,0,4,1; Ash,Box,7,8,2; Ash,Box,9,4,1; Box,Elm,0,6,1", PEAKS),
    "by date": ("Travel_times", "Date,From,To,Mean,SD; 1/3/25,Ash,Box,3.4,0; 2/3/25,Ash,Box,4.6,0; 1/3/25,Box,Elm,6,1.5", None, "mean day"),
    "mm:ss": ("Travel_times", "From,To,Avg run time (mm:ss),SD (mm:ss); Ash,Box,4:00,0:36; Box,Elm,6:00,1:30"),
    "metres": ("Route", "Station,Distance (m),Stop ID; Ash,0,101; Box,1500,102; Elm,4000,103"),
    "miles": ("Route", "Station,Miles,Stop ID; Ash,0,101; Box,1,102; Elm,2,103", "Station,km,Stop ID; Ash,0,101; Box,1.609344,102; Elm,3.218688,103"),
    "harmless": ("Route", "Seq,Station,km,Stop ID,X,Y,Street,Notes; 1,Ash,0,101,5,6,High St; 2,Box,1.5,102,7,8,Low St,2; 3,Elm,4,103,9,9,Low St"),
    "per hour": ("Demand", "Period,Origin,Destination,Pax/h; 16:00-18:00,Ash,Elm,60; 16:00-18:00,Box,Elm,20", None, "per hour"),
    "matrix per hour": ("Demand", "Riders per hour; PM Peak,Box,Elm; Ash,,60; Box,,20", None, "per hour"),
    "PM": ("Demand", f"Period,{OD}; Afternoon (4:00-6:00),Ash,Elm,120; PM (04:00 - 06:00),Box,Elm,40"),
    "PM beside": ("Demand", f"Period,Start,End,{OD}; PM,4:00,6:00,Ash,Elm,120; PM,4:00,6:00,Box,Elm,40"),
    "whole hours": ("Demand", f"Start,End,{OD}; 16,18,Ash,Elm,120; 16,18,Box,Elm,40"),
    "timestamps": ("Demand", f"Start,End,{OD}; 2025-03-10 16:00,2025-03-10 18:00,Ash,Elm,240; 2025-03-11T16:00,2025-03-11T18:00,Box,Elm,80; 2025-03-11 16:00,2025-03-11 18:00,Ash,Elm,0", None, "2 dates"),
    "four digits": ("Demand", f"Period,{OD}; 1600-1800,Ash,Elm,120; 1600-1800,Box,Elm,40"),
    "hours apart": ("Demand", f"Hour,{OD}; 6 AM,Ash,Elm,9; 5:00p,Ash,Elm,7", f"Start,End,{OD}; 6:00,7:00,Ash,Elm,9; 17:00,18:00,Ash,Elm,7"),
    "per week": ("Demand", f"Passengers per week;{DEMAND}", None, "one day's riders"),
    "by id": ("Demand", f"Start,End,{OD}; 16:00,18:00,101,103,120; 16:00,18:00,102,103,40"),
    "dates": ("Demand", headed("Service date", DEMAND, **DATES), None, '"Service date" has 2 dates'),
    "dates unheaded": ("Counts", headed("When", COUNTS, **DATES), None, "mean day"),
    "weekdays": ("Counts", headed("Day", COUNTS, Mon=0.5, Tue=1, Wed=1.5), None, "3 dates or days"),
    "routes": ("Counts", headed("Route", COUNTS, _7=0.5, _8=0.5), None, '"Route" ("7", "8") are added'),
    "fares": ("Demand", headed("Fare", DEMAND, Adult=0.75, Child=0.25), None, '"Fare"'),
    "constant": ("Demand", headed("Weight", DEMAND, _4=1), None, '"Weight" is a column of numbers'),
    "one day, one way": ("Demand", headed("Direction", DEMAND, _0=1)),
    "a date for each period": ("Counts", "Date," + COUNTS.replace(" 6:00-", " 3/3/25,6:00-").replace(" 7:00-", " 4/3/25,7:00-"), None, "stop short"),
    "Hour": ("Counts", COUNTS.replace("Period", "Hour").replace(":00-7:00", "").replace(":00-8:00", "")),
    "starts": ("Counts", COUNTS.replace("Period", "Intervalo").replace("-7:00", "").replace("-8:00", "")),
    "names": ("Counts", COUNTS.replace("6:00-7:00", "1-EARLY").replace("7:00-8:00", "am peak")),
    "padded": ("Counts", COUNTS.replace(ON_OFF, "STOP_NAME,AVG_TOTAL_ONS,Sum of Offs")),
    "Stop ID": ("Counts", COUNTS.replace("Station", "stop_id").replace("Ash", "101").replace("Box", "102").replace("Elm", "103")),
    "stations across": ("Counts", "Hour,Type,Ash,Box,Elm,Total; 6,On,90,30,,120; 6,Off,,20,100,120; 7,On,60,10,,70; 7,Off,,30,40,70; Total,,150,90,140,380"),
    "stations first": ("Counts", "Elm,Box,Ash,Entry/Exit,Hour; pax,pax,pax; 0,30,90,Entry,6; 100,20,0,Exit,6; 0,10,60,Entry,7; 40,30,0,Exit,7"),
    "paired headings": ("Counts", "Hour,Ash on,Ash off,Box on,Box off,Elm on,Elm off; 6,90,0,30,20,0,100; 7,60,0,10,30,0,40"),
    "two header rows": ("Counts", "Hour,Ash,,Box,,Elm,,Total; ,On,Off,On,Off,On,Off,On,Off; 6,90,0,30,20,0,100,120,120; 7,60,0,10,30,0,40,70,70"),
    "two blocks": ("Counts", "Boardings; Hour,Ash,Box,Elm; 6,90,30,0; 7,60,10,0; ; Alightings; Hour,Ash,Box,Elm; 6,0,20,100; 7,0,30,40"),
    "periods across": ("Counts", "Stop,Early Ons,Early Offs,AM Peak Ons,AM Peak Offs; Ash,90,0,60,0; Box,30,20,10,30; Elm,0,100,0,40"),
    "hours across": ("Counts", "Stop,Count,6,7; Ash,Entries,90,60; Ash,Exits,0,0; Box,Entries,30,10; Box,Exits,20,30; Elm,Exits,100,40"),
    "aboard": ("Counts", f"Hour,{ON_OFF},Load; 6,Ash,40,0,90; 6,Box,30,20,100; 6,Elm,0,100,0; 7,Ash,60,0,60; 7,Box,10,30,40; 7,Elm,0,40,0", None, "50 riders are already aboard"),
    "bands": ("Timetable", "From,To,Every (min); 6:00,7:00,20; 7:00,8:00,30"),
    "bands by period": ("Timetable", "Period,Headway (s); Early,1200; 7:00-8:00,1800"),
    "bands by start": ("Timetable", "Time,Headway; 6:00,20; 7:00,30; 7:30"),
    "bands by the hour": ("Timetable", "Time,Until,Buses per hour; 6:00,7:00,3; 7:00,8:00,2"),
    "its ends": ("Timetable", "Departure,From,To; 6:00,Ash,Elm; 6:20,Box,Elm; 6:40,,Box", "Ash,Box,Elm; 6:00,6:04,6:10; ,6:20,6:26; 6:40,6:44"),
    "last arrivals": ("Timetable", "Trip,Stop,Arrival,Departure; 1,Ash,,6:00; 1,Elm,6:10,", "Departure; 6:00"),
    "kinds of trip": ("Timetable", "Departure,Type; 6:00,Local; 6:20,Rapid; 6:40,Local; 7:00,Rapid; 7:30,Local", None, '"Type"'),
    "a list with headways": ("Timetable", "Departure,End,Headway,Bus; 6:00,6:10,,1; 6:20,6:30,20,2; 6:40,6:50,20,1; 7:00,7:10,20,2; 7:30,7:40,30,1"),
    "a column for each": ("Timetable", "Weekdays; Trip,Ash dep,Box arr,Box dep,Elm arr; 1,6:00,6:04,6:05,6:10; 2,6:20,6:24,6:25,6:30; 3,6:40,6:44,6:45,6:50; 4,7:00,7:04,7:05,7:10; 5,7:30,7:34,7:35,7:40"),
    "a row for each": ("Timetable", "Route 7; Stop,1,2,3,4,5; Ash,6:00,6:20,6:40,7:00,7:30; Elm,6:10,6:30,6:50,7:10,7:40"),
    "stop times": ("Timetable", "trip_id,stop_id,stop_sequence,arrival_time,departure_time;" + ";".join(f"T{t},{s},{n},{t}:{n}0,{t}:{n}0" for t in (6, 7) for n, s in enumerate((101, 102, 103))), "Departure; 6:00; 7:00"),
    "stops with no trips": ("Timetable", "Stop,Time; Ash,6:00; Box,6:04; Ash,7:00; Box,7:04", "Departure; 6:00; 7:00", '"Stop" is "Ash"'),
    "a run's number": ("Timetable", "Run,Stop,Time; 1,Ash,6:00; 1,Elm,6:10; 2,Ash,6:20; 2,Elm,6:30; 1,Ash,6:40; 1,Elm,6:50; 2,Ash,7:00; 2,Elm,7:10; 1,Ash,7:30; 1,Elm,7:40"),
    "runs from one stop": ("Timetable", "Run,Stop,Time; 1,Ash,6:00; 2,Ash,6:20; 1,Ash,6:40; 2,Ash,7:00; 1,Ash,7:30"),
    "a long stop": ("Timetable", "Trip,Stop,Time; 1,Ash,23:50; 1,Box,23:54; 1,Box,0:05; 1,Elm,0:11", "Departure; 23:50"),
    "each trip named once": ("Timetable", "Trip,Stop,Time; 1,Ash,6:00; ,Elm,6:10; 2,Ash,7:00; ,Elm,7:10", "Departure; 6:00; 7:00"),
    "a few marked": ("Timetable", "Departure,Status; 6:00; 6:20; 6:40,Cancelled; 7:00; 7:30", None, '"Status" ("Cancelled")'),
    "bands under Time": ("Timetable", "Time,Frequency (per hour); 6:00-7:00,3; 7:00-8:00,2"),
    "bands in the PM": ("Timetable", "Period,Start,End,Headway; PM peak,4:00,5:00,30", "Departure; 16:00; 16:30"),
    "times in the PM": ("Travel_times", "From,To,Period,Start,Finish,Mean,SD; Ash,Box,,,,4,1; Ash,Box,PMPeak,4:00,6:00,8,2; Box,Elm,,,,6,1", PEAKS.replace("7:", "16:").replace("9:", "18:")),
    "the mean's unit": ("Travel_times", "From,To,Mean (s),SD; Ash,Box,240,36; Box,Elm,360,90", None, "that of the mean"),
    "other times": ("Travel_times", "From,To,Mean,SD,Dwell; Ash,Box,4,0.6,0:00:30; Box,Elm,6,1.5,0:00:30", None, '"Dwell"'),
    "numbered rows": ("Route", "N,Station,km,Stop ID; 1,Ash,0,101; 2,Box,1.5,102; 3,Elm,4,103"),
    "days counted": ("Demand", headed("Days", DEMAND, _20=1), None, '"Days" is a column of numbers'),
    "dates in digits": ("Demand", headed("opd", DEMAND, _20250310=0.5, _20250311=1.5), None, "mean day"),
    "dates in words": ("Demand", headed("Survey", DEMAND, _10_Mar=0.5, _11_Mar=1.5), None, "mean day"),
    "a total of dates": ("Counts", headed("Date", COUNTS, **DATES, Total=2), None, "2 dates"),
    "a date for each row": ("Demand", f"Date,Hour,{OD}; 3/3/25,6,Ash,Elm,9; 4/3/25,7,Ash,Elm,8; 5/3/25,7,Box,Elm,7", f"Hour,{OD}; 6,Ash,Elm,9; 7,Ash,Elm,8; 7,Box,Elm,7", "stop short"),
    "sources": ("Demand", headed("Source", DEMAND, Card=0.75, Cash=0.25), None, '"Source"'),
    "an hour": ("Demand", "Period,Origin,Destination,Riders an hour; PM (1600-1800),Ash,Elm,60; 16.00-18.00,Box,Elm,20", None, "per hour"),
    "per period": ("Demand", f"Riders per 120 minutes;{DEMAND}"),
    "hourly": ("Demand", f"All figures are hourly;{DEMAND}", None, "one day's riders"),
    "each hour named once": ("Counts", "Hour,Type,Ash,Box,Elm; 6,On,90,30,0; ,Off,0,20,100; 7,On,60,10,0; ,Off,0,30,40"),
    "standards with no hours": ("Standards", "Period,Max headway; Peak,10", "Topic", "is not used"),
    "misspelt standards": ("Standards", "Start,End,Max hedway; 6:00,7:00,10", "Topic", "is not used"),
    "a title": ("Timetable", "Departures; Trip,Departure; 1,6:00; 2,6:20; 3,6:40; 4,7:00; 5,7:30"),
    "a blank": ("Timetable", "Trip,Departure; 1,6:00; 2,6:20; 3,6:40; 4,7:00; 5,7:30; 6", None, "left out 1 row with no Departure"),
}  # fmt: skip


@pytest.mark.parametrize("name", TWINS)
def test_it_gives_its_plain_twins_line(name):
    tab, published, plain, words = (*TWINS[name], None, None)[:4]
    plain = plain or {"Counts": COUNTS, "Demand": DEMAND, "Timetable": SIX, **PLAIN}[tab]
    line = read(folder(book(**{tab: published})), [NAMES])
    assert meaning(line) == meaning(read(folder(book(**{tab: plain})), [NAMES]))
    assert [words in warning for warning in line.warnings] == [True] * bool(words)


ERRORS = {
    "day types": ("Counts", headed("DOW", COUNTS, Sunday=1, Weekday=2), '"DOW" ("Sunday", "Weekday")', "Use rows where to DOW=Weekday."),
    "by their values": ("Demand", headed("Service", DEMAND, Weekday=1, Saturday=2), "Service=Weekday"),
    "directions": ("Counts", headed("direction_id", COUNTS, _0=1, _1=1), "direction_id=0 (or set Directions to both"),
    "initials": ("Counts", headed("Way", COUNTS, I=1, O=1), "Way=I"),
    "directions across": ("Counts", "Way,Hour,Type,Ash,Elm; Out,6,On,9,0; Out,6,Off,0,9; In,6,On,0,5; In,6,Off,5,0", "Way=Out"),
    "bounds": ("Counts", headed("Heading", COUNTS, NB=1, SB=1), "Heading=NB"),
    "another route": ("Counts", "Line," + COUNTS.replace("; ", "; 7,") + "; 8,6:00-7:00,Oak,5,5", "Line=7"),
    "days of a timetable": ("Timetable", "Date,Departure; 3/3/25,6:00; 4/3/25,6:00", "Date=3/3/25"),
    "blocks of days": ("Timetable", "Mon-Fri; Ash,Elm; 6:00,6:10; Sundays; Ash,Elm; 9:00,9:10", '"Sundays"; expected the rows of one kind'),
    "matrices of days": ("Demand", "Weekday; 6:00-7:00,Box,Elm; Ash,1,2; Sunday; 6:00-7:00,Box,Elm; Ash,1,2", "several kinds of day"),
    "times that differ": ("Travel_times", "Season,From,To,Mean,SD; Wet,Ash,Box,5,1; Dry,Ash,Box,4,1; Dry,Box,Elm,6,1", 'differ in "Season"'),
    "a hint keeps the unit": ("Travel_times", "From,To,Mean trip time (s),SD; Ash,Box,240,1", 'call it "Mean (s)"'),
    "an unknown unit": ("Demand", DEMAND.replace("Passengers", "Passengers (000)"), "not in a unit that can be read"),
    "unknown headings": ("Counts", "t0,t1,Stop,a,b; 6:00,7:00,Ash,1,0", '"t0", "t1", "Stop", "a", "b"', "to give Start, End, Boardings, Alightings."),
    "a name with no hours": ("Demand", f"Period,{OD}; Late,Ash,Elm,5", '"Late"', "in the setting Periods"),
    "uneven starts": ("Demand", f"Time,{OD}; 6:00,Ash,Elm,5; 9:00,Ash,Elm,5", "a column named End"),
    "a misspelt station across": ("Counts", "Hour,Ash on,Bxo on,Elm off; 6,9,3,12", 'Counts!C1: found "Bxo"'),
    "days under Period": ("Demand", headed("Period", DEMAND, Weekday=1, Sunday=1), "Period=Weekday"),
    "a network": ("Demand", "6:00-7:00,Ash,Elm,P,Q,R,S,T; Ash,0,5; P,1; Q,1; R,1; S,1; T,1", "5 stations that are not on the route"),
    "and so on": ("Timetable", "Ash,Elm; 6:00,6:10; then every 10 min; 7:00,7:10", "a row for each trip"),
    "a bad headway": ("Timetable", "Time,Until,Headway; 6:00,7:00,n/a; 7:00,8:00,5", 'Timetable!C2: found "n/a"'),
    "a bad hour": ("Demand", f"Hour,{OD}; 6,Ash,Elm,5; 7,Ash,Elm,5; late,Ash,Elm,5", 'Demand!A4: found "late"'),
    "no end": ("Timetable", "Start,Headway; 6:00,10", "a last band with no end"),
    "no first station": ("Timetable", "Box,Elm; 6:04,6:10", 'no times at "Ash"'),
    "the way back": ("Timetable", "Ash,Elm; 6:00,6:10; 7:10,7:00", 'run "Elm", "Ash"', "Directions to both"),
}  # fmt: skip


@pytest.mark.parametrize("name", ERRORS)
def test_a_refusal_names_the_cause(name):
    tab, published, *words = ERRORS[name]
    message = only_problem(book(**{tab: published}))
    assert [word for word in words if word not in message] == [], message


WARNINGS = {
    "metres as km": ("Route", "Station,km; Ash,0; Box,1500; Elm,4000", "24,000.0 km/h", "Distance (m)"),
    "seconds as minutes": ("Travel_times", "From,To,Mean,SD; Ash,Box,240,9; Box,Elm,360,9", "0.4 km/h", "seconds"),
    "by coordinates": ("Route", "Station,Lat,Lon; Ash,60,179.999; Box,60,180; Elm,60,-179.999", "0.7 km/h"),
    "an sd in seconds": ("Travel_times", "From,To,Mean (min),SD; Ash,Box,4,36; Box,Elm,6,90", "SD (s)"),
    "one segment": ("Travel_times", "From,To,Mean,SD; Ash,Box,45,1; Box,Elm,6,1", '"Ash" to "Box"', "2.0 km/h"),
    "an early End": ("Travel_times", "From,To,Period,Mean,SD; Ash,Box,7:00-9:00,8,1; Box,Elm,,6,1", "end at 09:00, before the riders"),
    "per 15 minutes": ("Demand", f"Riders per 15 min;{DEMAND}", "one day's riders"),
    "a note of another day": ("Timetable", "Departure,Notes; 6:00; 6:30,Saturdays only", '"Saturdays only"'),
    "a gap": ("Travel_times", "From,To,Period,Mean,SD; Ash,Box,7:00-9:00,8,1; Ash,Box,16:00-18:00,6,1; Box,Elm,,6,1", "no row is for 09:00–16:00"),
    "the 12-hour clock": ("Demand", f"Hour,{OD}; 11,Ash,Elm,5; 12,Ash,Elm,5; 1,Ash,Elm,5", "line 4", "write 13:00"),
    "all day": ("Demand", f"Period,{OD}; 5:00-23:00,Ash,Elm,900", "05:00–23:00 hides the peaks"),
    "below zero": ("Counts", f"Hour,{ON_OFF}; 6,Ash,10,0; 6,Box,90,50; 6,Elm,0,50", 'zero at "Box": 40 more'),
    "in one period": ("Counts", f"Hour,{ON_OFF}; 6,Ash,10,0; 6,Box,90,50; 6,Elm,0,50; 17,Ash,90,0; 17,Elm,0,90", "in 06:00–07:00 goes below"),
    "aboard": ("Counts", f"Hour,{ON_OFF}; 6,Ash,30,0; 6,Box,30,10; 6,Elm,0,150", 'zero at "Elm"', 'boardings at "Ash"'),
    "a weekend": ("Demand", headed("Date", DEMAND, _2025_03_14=1, _2025_03_15=1), "1 at a weekend"),
}  # fmt: skip


@pytest.mark.parametrize("name", WARNINGS)
def test_a_doubt_is_told(name):
    tab, published, *words = WARNINGS[name]
    line = read(folder(book(**{tab: published})))
    assert warned(line, *words), line.warnings


def test_picked_days_are_averaged_and_what_is_written_needs_no_picking():
    counts = headed("Day type", COUNTS.replace("6:00-7:00", "Early"), Weekday=9, Sat=1.5, Sun=0.5)
    picks = [("Use rows where", "Day of week=Sat,Sun"), NAMES]
    reading = read_source(xlsx(book(Counts=counts)), picks)
    again = read(Source("line", new_workbook(reading.entries)))
    assert flows(reading.line) == flows(again) == flows(read(book(Counts=COUNTS)))
    assert (again.warnings, again.settings.use_rows_where) == ((), None)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        (("Use rows where", "Rout=7"), 'Did you mean "Route"?'),
        (("Use rows where", "Route=9"), 'no row with Route=9, which Use rows where asks for; the column has "7"'),
        (("Use rows where", "Route"), "a heading and its values"),
        (("Periods", "Early"), "a name and its hours"),
    ],
)  # fmt: skip
def test_a_setting_that_picks_or_names_nothing(setting, words):
    assert words in only_problem(book(Demand=headed("Route", DEMAND, _7=1)), [setting])


def test_a_pivot_table_names_each_date_once():
    header, *body = headed("Date", COUNTS, a=0.5, b=1.5)
    dates = {0: datetime(2025, 3, 10), 6: datetime(2025, 3, 11)}
    counts = [header, *([dates.get(i), *row[1:]] for i, row in enumerate(body))]
    assert flows(read(book(Counts=counts))) == flows(read(book(Counts=COUNTS)))


def test_a_buss_riders_came_since_the_bus_before():
    visits = [["Date", "Trip", "Time", *ON_OFF.split(",")]] + [
        [f"2025-03-1{day}", trip, time(6, 10 * trip + late, day), station, ons, offs]
        for day in (0, 1)
        for trip in (1, 2, 3)
        for station, late, ons, offs in (("Ash", 0, 20, 0), ("Elm", 10, 0, 20))
    ]
    line = read(book(Counts=visits))
    arrivals = next(line.directions[0].arrivals())
    assert arrivals.total_by([360, 375, 391]) == pytest.approx([0, 30, 60], abs=0.02)
    assert warned(line, "stop visits")


def test_a_trips_visits_on_several_dates_are_at_their_mean_time():
    visits = [["Date", "Trip", "Time", *ON_OFF.split(",")]] + [
        [f"2025-03-1{day}", trip, time(6, 10 * trip + run + 2 * day), station, ons, offs]
        for day in (0, 1)
        for trip in (1, 2)
        for station, run, ons, offs in (("Ash", 0, 20, 0), ("Elm", 10, 0, 20))
    ]
    arrivals = next(read(book(Counts=visits)).directions[0].arrivals())
    assert arrivals.total_by([361, 371, 381]) == pytest.approx([0, 20, 40])


def test_a_ride_through_a_loops_terminal_is_split_there():
    loop = {
        "Route": "Station; Ash; Box; Elm; Ash",
        "Travel_times": PLAIN["Travel_times"] + "; Elm,Ash,5,1",
    }
    for demand in (f"Hour,{OD}; 6,Elm,Box,9", "6:00-7:00,Ash,Box; Elm,,9"):
        line = read(book(**loop, Demand=demand))
        assert flows(line) == {(360, 420, 2, 3): 9, (360, 420, 0, 1): 9}
        assert warned(line, 'through "Ash"')


def test_hours_are_questioned_with_no_distances():
    times = "From,To,Mean,SD; Ash,Box,0.07,0.01; Box,Elm,0.1,0.02"
    assert warned(read(book(Route="Station; Ash; Box; Elm", Travel_times=times)), "in hours?")


@pytest.mark.parametrize(
    "timetable",
    [
        "Run,Stop,Time; 1,Ash,6:00; 1,Elm,6:10; 1,Elm,6:20; 1,Ash,6:30; 1,Ash,6:40; 1,Elm,6:50",
        "Ash,Box,Elm arr,Elm dep,Box,Ash; 6:00,6:04,6:10,6:20,6:26,6:30; 6:40,6:44,6:50,6:50",
    ],
)
def test_a_round_trip_is_cut_at_its_terminal(timetable):
    tabs = book(Timetable=timetable, Demand=f"{DEMAND}; 6:00,7:00,Elm,Ash,9")
    trips = read(tabs, [("Directions", "both")]).own_timetable
    assert [(trip.direction, trip.departure) for trip in trips] == [(0, 360), (1, 380), (0, 400)]


def test_a_run_round_a_loop_is_a_trip_a_lap():
    tabs = book(
        Route="Station; Ash; Box; Elm; Ash",
        Travel_times=PLAIN["Travel_times"] + "; Elm,Ash,5,1",
        Timetable="Run,Stop,Time; 1,Ash,6:00; 1,Elm,6:10; 1,Ash,6:15; 1,Elm,6:25; 1,Ash,6:30",
    )
    assert read(tabs).timetable == (360, 375)


@pytest.mark.parametrize("headway", ["0:10", time(0, 10), 10 / 1440])
def test_a_max_headway_may_be_a_time(headway):
    line = read(book(Standards=[["Start", "End", "Max headway"], ["6:00", "7:00", headway]]))
    assert line.directions[0].standards == ((360, 420, 10),)


def test_blank_times_make_short_trips_and_expresses():
    line = read(
        book(Timetable="Departure,Box,Elm; 6:00,6:04,6:10; ,6:14,6:20; 6:20,6:24; 6:30,|,6:39")
    )
    trips = [(trip.departure, trip.pattern.calls) for trip in line.own_timetable]
    assert trips == [(360, (0, 1, 2)), (374, (1, 2)), (380, (0, 1)), (390, (0, 2))]
    assert warned(line, "Timetable!A3: ", "3 trips")


def test_a_detours_few_riders_are_kept():
    counts = "Stop ID," + COUNTS.replace("; ", "; 1,") + "; 9,6:00-7:00,Oak,6,6"
    line = read(book(Counts=counts))
    assert line.directions[0].demand.total == pytest.approx(196)
    assert warned(line, '"Oak"', "6 boardings")
    assert '"Oak"; expected a station' in only_problem(
        book(Counts=counts.replace(",6,6", ",60,60"))
    )


@pytest.mark.parametrize(
    ("encoding", "name", "is_told"),
    [
        ("cp1252", "Crêts – Zürich", False), ("cp1252", "Nº 5 Peñón", False),
        ("cp1250", "Łąka Wiąz", True), ("cp1250", "Náměstí Řepy", True),
        ("cp1254", "Şişli Çarşı", True), ("cp1251", "Вокзал", True), ("mac_roman", "Peñón", True),
    ],
)  # fmt: skip
def test_a_code_page_is_told_by_its_letters(encoding, name, is_told):
    tabs = {tab: text.replace("Box", name) for tab, text in (PLAIN | {"Demand": DEMAND}).items()}
    line = read(folder(book(**tabs), encoding))
    assert (line.directions[0].route.names[1], warned(line, "CSV UTF-8")) == (name, is_told)


def test_formulas_ranges_take_the_same_layouts():
    tabs = book(Counts=TWINS["stations across"][1])
    keys = "settings", "route", "travel_times", "riders"
    grids = {key: Grid(key, cells) for key, cells in zip(keys, tabs.values(), strict=True)}
    line = read_grids(grids, "line").line
    assert flows(line) == flows(read(book(Counts=COUNTS)))


def test_culver_city_plans_as_it_is_published():
    data = shared("published/culver_citybus_by_period_route_stop_2025.csv").read_bytes()
    wanted = ["1-Weekday", "1-Washington Boulevard", "Inbound", "1-EARLY AM"]
    stops = [row[5] for row in csv.reader(io.StringIO(data.decode())) if row[:4] == wanted]
    segments = [[*pair, 1, 0.2] for pair in pairwise(stops)]
    tabs = {
        "Route": [["Station"], *([stop] for stop in stops)],
        "Travel times": [["From", "To", "Mean", "SD"], *segments],
    }
    source = Source("line", csv_files={**folder(tabs).csv_files, "counts.csv": data})
    hours = "Early AM=5-6; AM Peak=6-9; Midday=9-15; PM Peak=15-19; Evening=19-22; Overnight=22-24"
    settings = [("Capacity", "40"), ("Periods", hours)]
    pick = only_problem(source, settings).partition("Use rows where to ")[2].partition(" (or")[0]
    assert pick == "Day Of Week=1-Weekday; Route=1-Washington Boulevard; Direction=Inbound"
    line = read(source, [*settings, ("Use rows where", pick)])
    assert line.directions[0].demand.total == pytest.approx(1231.2)
    assert xlbus.plan(line, "even-load").trips > 0
