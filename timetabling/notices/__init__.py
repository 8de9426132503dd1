"""Messages by e-mail: who is told, in which words, and the outbox that sends them."""
