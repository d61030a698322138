/* Finds the files that were installed with this program, wherever its folder has been moved. */
#pragma once

/* The path of `relative`, taken from the folder that really holds this program, for the caller to free. NULL
 * unless access() grants `mode` on it. Any thread may call this. */
char *installed_file(const char *relative, int mode);

/* The folders of the programs that tagseek runs and of its data, for installed_file(). */
#define INSTALLED_HELPERS "../libexec/tagseek/"
#define INSTALLED_DATA "../share/tagseek/"
