<?xml version="1.0" encoding="UTF-8"?>
<!-- The table of buttons. A button's id names its function in xlbus/excel/ribbon/buttons.py. -->
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="xlbus" label="xlbus">
        <group id="start" label="Start">
          <button id="new_workbook" label="New workbook" imageMso="FileNew" size="large" onAction="XlbusClick"
            supertip="Open a workbook with the input tabs, ready to fill in."/>
          <menu id="examples" label="Examples" imageMso="FileOpen" size="large"
            supertip="Open a copy of a route that is ready to plan.">
            $examples
          </menu>
          <button id="import_gtfs" label="Import GTFS" imageMso="ImportTextFile" size="large" onAction="XlbusClick"
            supertip="Start a workbook from one route of a GTFS feed: its stations, travel times and timetable."/>
          <button id="fit" label="Fit" imageMso="ChartTrendline" size="large" onAction="XlbusClick"
            supertip="Start a workbook from a counter's records of each bus at each stop, and check the model against them."/>
        </group>
        <group id="study" label="Study">
          <button id="check_inputs" label="Check inputs" imageMso="ErrorChecking" size="large" onAction="XlbusClick"
            supertip="List every problem in the input tabs, and select the first bad cell."/>
          <button id="plan" label="Plan" imageMso="CalculateNow" size="large" onAction="XlbusClick"
            supertip="Find the departures that meet the service level, simulate them, and write the result tabs."/>
          <button id="compare" label="Compare" imageMso="ChartTypeColumnInsertGallery" size="large" onAction="XlbusClick"
            supertip="Plan, then score every method at the same number of trips, and show what more trips would buy."/>
          <button id="plan_network" label="Plan network" imageMso="DiagramRadialInsertClassic" size="large" onAction="XlbusClick"
            supertip="Share one budget of hours, buses or money among a folder of routes and day types, for the least waiting."/>
        </group>
        <group id="timetable" label="Hand over">
          <button id="keep_plan" label="Keep plan" imageMso="Copy" size="large" onAction="XlbusClick"
            supertip="Copy the plan on the result tabs to Kept plan, to edit, simulate and export. Asks before it replaces your edits."/>
          <button id="simulate_timetable" label="Simulate" imageMso="MacroPlay" size="large" onAction="XlbusClick"
            supertip="Simulate Kept plan beside the Timetable tab, or else the Timetable tab alone, and write the result tabs."/>
          <button id="export_gtfs" label="Export GTFS" imageMso="ExportTextFile" size="large" onAction="XlbusClick"
            supertip="Write exactly the trips of Kept plan as a GTFS feed."/>
          <button id="schedule" label="Schedule" imageMso="CalendarInsert" size="large" onAction="XlbusClick"
            supertip="Block buses across routes and cut drivers' duties: from Trips and Places tabs, this route, or a GTFS feed."/>
        </group>
        <group id="about" label="About">
          <button id="show_help" label="Help" imageMso="Help" size="large" onAction="XlbusClick"
            supertip="Show the steps, the worksheet functions and the version."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
