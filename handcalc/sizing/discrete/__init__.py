"""The lightest design in real sections, as the 0-1 program that Yim and Hwang recommend."""
