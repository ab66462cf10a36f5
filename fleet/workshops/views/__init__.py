"""Pages for facilitators and headquarters, and for trainees, who have no account."""
