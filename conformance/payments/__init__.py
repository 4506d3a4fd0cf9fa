"""The messages that carry payments. No NBU text at hand gives them, so all that is here is assumed."""
