/* The first pass of the symbols stage: learns the macros of the C and C++ headers that have changed, before
 * any file that uses them is analyzed. */
#pragma once

#include "index/update/stages/plan.h"

/* Stores the macros of the plan's headers, and adds the files whose symbols they change to the plan. */
bool header_pass_run(struct plan *plan, const struct update *update, enum urgency urgency,
                     struct error *error);
