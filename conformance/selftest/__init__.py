"""The suite's proof of itself: every fault is caught, and every lawful variant passes."""
