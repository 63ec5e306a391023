/* Writing a table. In every format, what users named stays plain text. */
#ifndef SECANT_ANALYSIS_FORMATS_H
#define SECANT_ANALYSIS_FORMATS_H

#include "analysis/tables/table.h"
#include "analysis/text/label.h"

typedef void (*table_writer)(const data_table *table, GString *out);

/* For readers, with the title and caption. */
void table_as_terminal(const data_table *table, GString *out);
void table_as_markdown(const data_table *table, GString *out);

/* For \input, with booktabs; the title and caption are comments. */
void table_as_latex(const data_table *table, GString *out);

/* The <table> alone, cut short if it is very large. */
void table_as_html(const data_table *table, GString *out);

/* For programs. Text that a spreadsheet would run as a formula gets a leading apostrophe in CSV. */
void table_as_csv(const data_table *table, GString *out);
void table_as_json(const data_table *table, GString *out);

/* Prints table_as_terminal to stdout. */
void table_print(const data_table *table);

/* A quoted string that is safe inside a <script> element too. */
void append_json_text(GString *out, const char *text);

#endif
