"""Message passing and local search for each lowered form, behind one interface."""
