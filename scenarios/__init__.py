"""The frozen model, its readers, travel, plans, their checker and the ledger."""
