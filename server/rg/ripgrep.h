/* `tagseek rg`: ripgrep's command line, output and exit status. It searches the bytes on disk, and uses the
 * index only to learn which files it need not read. */
#pragma once

/* `arguments` are those after "rg", and end with NULL. Returns the exit status. */
int ripgrep_main(char **arguments);
