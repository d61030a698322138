/* Tags Objective-C++, for which ctags has no parser. Interfaces, protocols and methods go to its
 * Objective-C parser, and the rest to its C++ parser. */
#pragma once

#include "index/analyze/tagging.h"

bool tagging_is_objective_cpp(const struct tagging *tagging);
/* As tag_with_ctags(). */
bool tag_objective_cpp(struct tagging *tagging, struct error *error);
