"""The birds: parameters, rules, hosts, parasites, nests and the Mesa model."""
