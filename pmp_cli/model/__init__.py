"""Problems as their files state them, and the lowered forms that the engines work on."""
