PGroup : Group {
	*creationCmd { ^63 } // "/p_new"
}
