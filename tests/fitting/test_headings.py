import pytest

from xlbus.fitting.exports.headings import missing, recognised

FIELDS = "date", "trip", "station", "departed", "arrived", "scheduled", "boardings", "alightings"

# Those of FIELDS in order, with - for none, and then headings that must be left alone.
EXPORTS = """
date tripId stopCode - stopTimeReal stopTimeSchedule passengerCountStopUp passengerCountStopDown
passengerCountTripUp passengerCountDoor1Up passengerLoadStop tripLength

- TRIP_ID STOP_ID TIMEPULLOUT TIMESTOP - ON OFF MO DAY YR TIMEDOORCLOSE TRIPSTOP TRIPCODE LOAD

SURVEY_DATE TRIP_KEY STOP_ID TIME_ACTUAL_DEPART TIME_ACTUAL_ARRIVE TIME_SCHEDULED PASSENGERS_ON
PASSENGERS_OFF PASSENGERS_IN TRIP_START_TIME TIME_PERIOD RUNNING_TIME_ACTUAL TIMEPOINT

SERVICE_DATE TRIP_NUMBER LOCATION_ID LEAVE_TIME ARRIVE_TIME - ONS OFFS STOP_TIME DOOR DWELL

serviceDate tripId stopId departureActual arrivalActual departureScheduled passengersBoardingStop
passengersAlightingStop passengersBoardingTrip arrivalScheduled

Fecha Viaje Parada Hora_de_salida_real - Hora_programada Subidas Bajadas Hora_de_llegada Carga

Date Course Code_arrêt - Heure_réelle Heure_théorique Montées Descentes Charge

Betriebstag Fahrt-Nr Haltestelle Ist-Abfahrt Ist-Ankunft Soll-Abfahrt Einsteiger Aussteiger

service_date trip_id stop_id service_departure_time service_arrival_time - boardings alightings
bike_boardings ramp_alightings current_load

OPD_DATE TRIPID STOPID ACTDEPTIME ACTARRTIME SCHEDDEPTIME In Out

Date Trip Stop - Actual_Arrival_(hh:mm:ss) - Number_of_boardings Total_Off departure_time

Date Trip_No. Bus_Stop_Code Recorded_Departure - Timetabled_Departure Boarders Alighters Bus_No.

operatingDate serviceJourneyId stopPointRef ATD ATA aimedDepartureTime peopleIn peopleOut

OPERATION_DATE TRIP_SERIAL_NUMBER GEO_NODE_ABBR - ACTUAL_ARRIVAL_SECS_AFTER_MIDNIGHT - PSNGR_ONS
Alightings_(all_doors)

Datum Fahrtnummer Haltestellenname Ist-Abfahrtszeit - - Anzahl_Einsteiger Anzahl_Aussteiger

Datum Rit Halte Vertrektijd - Geplande_vertrektijd Instappers Uitstappers

Data Viagem Ponto - Horário_real Horário_previsto Embarques Desembarques

Data Corsa Fermata - Orario_effettivo Orario_programmato Saliti Discesi
"""


@pytest.mark.parametrize("export", EXPORTS.split("\n\n"), ids=lambda export: export.split()[1])
def test_agencies_headings_are_recognised_in_any_order(export):
    names = export.split()
    headings = [name for name in names if name != "-"]
    for order in headings, headings[::-1]:
        found = recognised(order, {})
        assert [found.get(field, ["-"])[0] for field in FIELDS] == names[: len(FIELDS)]
        assert missing(found) == []


def test_a_named_heading_beats_a_recognised_one_and_is_not_used_twice():
    found = recognised(["Time", "Ons", "Offs", "Zustieg", "Fare"], {"boardings": "offs"})
    assert found["boardings"] == ["Offs"]
    assert "alightings" not in found
    assert recognised(["Zustieg", "Fare"], {"boardings": "Zustieg+Fare"})["boardings"] == [
        "Zustieg",
        "Fare",
    ]
