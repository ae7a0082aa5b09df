"""The input tabs of a schedule."""

from dataclasses import asdict, replace

from xlbus.inputs.entries import Entries
from xlbus.inputs.service_tables import SERVICE_TABLES, service_columns
from xlbus.report.layout import Rule, Tab
from xlbus.report.template import form
from xlbus.report.template.settings_tab import add_setting, opened_settings
from xlbus.report.template.table_tabs import table_tab
from xlbus.scheduling.rules import Rules
from xlbus.scheduling.service import Service


def service_tabs(service: Service) -> list[Tab]:
    entries = Entries(asdict(service.rules), service_columns(service))
    settings, *tables = SERVICE_TABLES.values()
    page = opened_settings(settings, entries)
    for key, value in entries.settings.items():
        page.row += 1
        add_setting(page, Rules, key, value)
    header = form.opened(SERVICE_TABLES["places"], entries, 1).row + 1
    places = f"=OFFSET(Places!$A${header},1,0,MAX(1,COUNTA(Places!$A:$A)-{header}),1)"
    tabs = [table_tab(table, entries, places) for table in tables]
    for tab in tabs:
        tab.rules = list(map(_for_places, tab.rules))
    return [form.closed(page), *tabs]


def _for_places(rule: Rule) -> Rule:
    return replace(rule, hint="Expected a place of the Places tab.") if rule.choices_from else rule
