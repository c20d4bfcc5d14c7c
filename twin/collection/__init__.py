"""The collection stage of a day: crews, their stops and the queues at facilities."""
