"""One reader for each format of a graph. Each gives a `Listing`, from which a host or a colouring is built."""
