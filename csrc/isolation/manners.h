#ifndef MANNERS_H
#define MANNERS_H

/* A stand-in for what the library at `importer` would use to disturb the host, or null. */
void *manners_substitute(const char *importer, const char *name, void *original);

#endif
