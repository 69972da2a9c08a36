/* Which columns of a table are a model's controls and observations. */
#ifndef MOTES_FORMATS_MODELS_SERIES_COLUMNS_H
#define MOTES_FORMATS_MODELS_SERIES_COLUMNS_H

#include "formats/models/model_contents.h"
#include "formats/tables/csv.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Fills `columns` with those of the controls and then of the observations: the ones that `file`
 * names, or else the only ones that fit. Without `*has_controls`, the first part is not filled. */
motes_status motes_choose_columns(const motes_model_file *file, const motes_csv *csv,
                                  size_t *columns, bool *has_controls);

/* Whether the model learns the time, or each step's length, from a control. `columns` are those of
 * its controls. */
bool motes_controls_tell_time(const motes_model_file *file, const motes_csv *csv,
                              const size_t *columns);

#ifdef __cplusplus
}
#endif
#endif
