"""The look of tables and figures, which reports and worst cases share."""
