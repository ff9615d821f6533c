"""What maps, diagrams and the report share: what the colours stand for, and the words around a picture."""
