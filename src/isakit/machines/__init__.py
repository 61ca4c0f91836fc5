"""The five machines. Each folder holds what an outside machine's file would."""
