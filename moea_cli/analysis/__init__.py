"""From stored runs to indicators, statistics, tables, figures and the report."""
