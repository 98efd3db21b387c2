"""Engines that see only the problem protocol, and a package of special methods per problem."""
