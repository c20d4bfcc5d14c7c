"""The road and rail stage: its settings, network, plan, ledger and checker."""
