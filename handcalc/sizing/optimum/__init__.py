"""The lightest safe design, proved so by Foulkes's theorem."""
