"""The series of Kuzmanović and Willems, applied to a frame of storeys and bays."""
