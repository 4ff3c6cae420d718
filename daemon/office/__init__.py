"""Reports to the office over MQTT. The journal is the outbox, and nothing comes back."""
