"""The only caller of Normaliz, with the guards that its words, threads and signals need."""
